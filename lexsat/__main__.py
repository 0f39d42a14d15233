from lexsat.cli import main

main()
