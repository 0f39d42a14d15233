// The minimality check for a product of symmetric groups, and for its cosets in a larger group.
//
// Each factor of the group permutes some letters, and a table gives a point for each tuple of
// letters. A run is one row of a table: its other letters are fixed, and its last ranges over the
// letters not yet fixed. The runs put the points in order, and the greatest solution in that order
// stands for its orbit: this is orderly generation (Read 1978, Faradzev 1978). As in SAT modulo
// symmetries (Kirchweger and Szeider, CP 2021), a relabelling that makes a partial solution greater
// is a witness, and becomes a clause.
#pragma once

#include "literal.hpp"

#include <functional>
#include <memory>

namespace lexsat {

// The points in row-major order, with an axis for each of `factors`. A tuple that repeats a letter
// has `no_index`.
struct Table {
    std::vector<Index> factors, points;
};

struct Run {
    Index table, row;
};

// A permutation of the points that takes letter i of each factor f to letter i of `factors[f]`.
struct Coset {
    std::vector<Index> factors, points;
};

// `sizes` has the number of letters of each factor. The first coset is the identity's.
struct Letters {
    std::vector<Index> sizes;
    std::vector<Table> tables;
    std::vector<Run> runs;
    std::vector<Coset> cosets;
};

// A number of any size, as a product.
class Product {
  public:
    void reset() { factors_.assign(1, 1); }

    void multiply(Index factor) {
        if (factors_.back() > no_index) {
            factors_.push_back(1);
        }
        factors_.back() *= factor;
    }

    [[nodiscard]] const std::vector<std::uint64_t>& factors() const { return factors_; }

  private:
    std::vector<std::uint64_t> factors_{1};
};

// The most branches for a check of a partial and of a whole solution.
struct Budgets {
    std::uint64_t partial, whole;
};

class LetterCheck {
  public:
    static constexpr Index max_letters = 4096;

    // `literals` has the literal of each point. `poll` is called now and then in a long check, and
    // may throw.
    static std::unique_ptr<LetterCheck> make(const Letters& letters, std::span<const Lit> literals,
                                             Index variables, std::function<void()> poll);

    LetterCheck() = default;
    LetterCheck(const LetterCheck&) = delete;
    LetterCheck(LetterCheck&&) = delete;
    LetterCheck& operator=(const LetterCheck&) = delete;
    LetterCheck& operator=(LetterCheck&&) = delete;
    virtual ~LetterCheck() = default;

    // The points of the runs, most significant first.
    [[nodiscard]] virtual const std::vector<Index>& order() const = 0;

    virtual void retract(Index size) = 0;

    // Whether a witness was found; its clause is false on the trail.
    virtual bool find_witness(const Trail& trail, Budgets budgets, Clause& clause) = 0;

    // Append the image of each point of `order` under the last witness.
    virtual void append_images(std::vector<Index>& images) const = 0;

    // The order of the stabiliser, after a check of a whole solution that was within its budget.
    [[nodiscard]] virtual const Product& stabiliser() const = 0;

    [[nodiscard]] virtual std::uint64_t ticks() const = 0;

    // How many checks of whole solutions ran out of budget.
    [[nodiscard]] virtual std::uint64_t unfinished() const = 0;
};

} // namespace lexsat
