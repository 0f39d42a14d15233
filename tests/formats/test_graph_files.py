import networkx
import pytest

import lexsat
from lexsat.formats.graphs import to_graph6

PAW = ((0, 1), (0, 2), (1, 2), (2, 3))
COL = "c a triangle with a tail\np edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"
LIST = "1 2\n1 3\n2 3\n3 4\n"


def read(tmp_path, content):
    (file := tmp_path / "g.txt").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return lexsat.read_graph(file)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        COL,
        COL.upper().replace("\n", "\r\n\r\n").encode("utf-16"),
        COL.replace("edge", "edges").replace(" ", ",").encode("utf-8-sig"),
        COL.replace("4 4", "4 8") + "e 2 1\ne 3 1\ne 3 2\ne 4 3\n",
        LIST,
        "0 1\n0 2\n1 2\n2 3\n",
        "# a comment\n" + LIST.replace(" ", "\t").replace("\n", " 0.5\n"),
        "Source,Target\n" + LIST.replace(" ", ","),
        "from;to\n" + '"a";"b"\n"a";"c c"\n"b";"c c"\n"c c";"d"\n',
        LIST.replace("\n", " {}\n"),
        "".join(f"{u:e} {v:e}\n" for u, v in PAW),
        "Cx\n",
        ">>graph6<<Cx\r\n",
    ],
    ids=range(13),
)
def test_the_same_graph(tmp_path, content):
    graph = read(tmp_path, content)
    assert (graph.vertices, tuple(sorted(graph.edges))) == (4, PAW)


def test_isolated_vertices_count(tmp_path):
    assert read(tmp_path, COL.replace("edge 4", "edge 6")).vertices == 6
    assert read(tmp_path, LIST + "9\n").vertices == 5


def test_a_self_loop_is_dropped_with_a_warning(tmp_path):
    with pytest.warns(lexsat.LexsatWarning, match="line 7: a self-loop is dropped"):
        assert read(tmp_path, COL.replace("4 4", "4 5") + "e 2 2\n").edges == PAW


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (COL.replace("e 3 4\n", ""), "line 2: the header promises 4 edges and the file has 3"),
        (COL.replace("e 3 4", "e 3 5"), "line 6: the edge 3 5 leaves"),
        (COL.replace("e 3 4", "e 3"), "line 6: expected two numbers"),
        ("e 1 2\ne 2 3\n", "line 1: an edge 'e U V' needs a header"),
        ("p cnf 2 1\n1 2 0\n", "line 1: a graph has one header"),
        (LIST + "4 five\n", "line 5: '4 five' is not an edge"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "line 1: an edge list has two vertices"),
        ("Cx\nCx\n", "line 2: a second graph6"),
        ("Cxx\n", "line 1: graph6 of the wrong length"),
        ("1,2\n3,\n", "line 2: an edge lacks one of its ends"),
        ("1,2\n#REF!,2\n2,3\n", "line 2: '#REF! 2' is not an edge"),
        ("l 2\n1 3\n2 3\n", "line 1: 'l 2' is not an edge"),
        ("source,target\n", "has a header row and no graph"),
        ("\n", "has no graph"),
    ],
)
def test_errors(tmp_path, content, message):
    with pytest.raises(lexsat.InputError, match=rf"g\.txt: {message}"):
        read(tmp_path, content)


@pytest.mark.parametrize("size", [1, 2, 7, 62, 63, 100])
def test_graph6_agrees_with_networkx(tmp_path, size):
    graph = networkx.gnp_random_graph(size, 0.4, seed=size)
    theirs = networkx.to_graph6_bytes(graph, header=False).decode()
    assert to_graph6([[graph.has_edge(u, v) for v in graph] for u in graph]) + "\n" == theirs
    assert set(read(tmp_path, theirs).edges) == set(graph.edges)
