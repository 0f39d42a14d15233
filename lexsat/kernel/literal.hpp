// Variables, literals, and the trail on which the search assigns them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace lexsat {

using Index = std::uint32_t;
using Var = Index;

constexpr Index no_index = std::numeric_limits<Index>::max();

template <class Container> constexpr Index count_of(const Container& items) {
    return static_cast<Index>(items.size());
}

// Twice the variable, plus one if it is negated.
struct Lit {
    Index code;

    static Lit of_dimacs(int literal) {
        return {(2 * static_cast<Index>(std::abs(literal))) + (literal < 0 ? 1 : 0)};
    }
    static Lit positive(Var var) { return {2 * var}; }
    [[nodiscard]] Var var() const { return code / 2; }
    [[nodiscard]] int dimacs() const { return static_cast<int>(var()) * (code % 2 == 0 ? 1 : -1); }
    Lit operator~() const { return {code ^ 1U}; }
    bool operator==(const Lit&) const = default;
};

constexpr Lit no_literal{no_index};

using Clause = std::vector<Lit>;

// The literals that are true, in the order in which they became so, by decision level.
class Trail {
  public:
    explicit Trail(Index variables) : values_(2 * std::size_t{variables}), literals_(variables) {}

    [[nodiscard]] bool is_true(Lit lit) const { return values_[lit.code] == Value::yes; }
    [[nodiscard]] bool is_false(Lit lit) const { return values_[lit.code] == Value::no; }
    [[nodiscard]] bool is_free(Lit lit) const { return values_[lit.code] == Value::unknown; }

    [[nodiscard]] Index variables() const { return count_of(literals_); }
    [[nodiscard]] Index size() const { return size_; }
    [[nodiscard]] Index level() const { return count_of(starts_); }
    Lit operator[](Index position) const { return literals_[position]; }

    // The literals of a level. Past level 0, the first of them is the level's decision.
    [[nodiscard]] std::span<const Lit> at_level(Index depth) const {
        const Index start = depth == 0 ? 0 : starts_[depth - 1];
        return std::span(literals_).subspan(start, end_of(depth) - start);
    }
    [[nodiscard]] Index end_of(Index depth) const {
        return depth < level() ? starts_[depth] : size_;
    }

    void open_level() { starts_.push_back(size_); }

    void assign(Lit lit) {
        values_[lit.code] = Value::yes;
        values_[(~lit).code] = Value::no;
        literals_[size_++] = lit;
    }

    // Leave `depth` levels, which must be fewer than there are.
    template <class Visitor> void backtrack(Index depth, Visitor freed) {
        const Index end = starts_[depth];
        for (const Lit lit : std::span(literals_).subspan(end, size_ - end)) {
            values_[lit.code] = values_[(~lit).code] = Value::unknown;
            freed(lit);
        }
        size_ = end;
        starts_.resize(depth);
    }

  private:
    enum class Value : std::int8_t { unknown, yes, no };

    std::vector<Value> values_;
    std::vector<Lit> literals_;
    std::vector<Index> starts_;
    Index size_ = 0;
};

// Keeps something in step with the trail, on demand and not at every assignment, so that literals
// which a conflict takes back at once cost nothing.
class Follower {
  public:
    // The trail has been cut back to this size.
    void retract(Index size) { read_ = std::min(read_, size); }

    // `undo` gets each literal that has left the trail, and then `apply` each new one. Literals
    // for which `apply` gives false are never undone. Says whether anything changed.
    template <class Apply, class Undo> bool catch_up(const Trail& trail, Apply apply, Undo undo) {
        const std::size_t before = applied_.size();
        for (; !applied_.empty() && applied_.back().position >= read_; applied_.pop_back()) {
            undo(applied_.back().lit);
        }
        const std::size_t kept = applied_.size();
        for (; read_ < trail.size(); ++read_) {
            if (apply(trail[read_])) {
                applied_.push_back({trail[read_], read_});
            }
        }
        return kept != before || kept != applied_.size();
    }

  private:
    struct Applied {
        Lit lit;
        Index position;
    };

    std::vector<Applied> applied_;
    Index read_ = 0;
};

} // namespace lexsat
