// The lex-leader constraints of a list of group elements (Crawford, Ginsberg, Luks and Roy, 1996),
// turned into clauses only when they bite.
//
// Each element compares the solution with its image, position by position. An element that has
// lost is dropped for the whole subtree, and any other goes on from where it last stood.
#pragma once

#include "literal.hpp"

namespace lexsat {

class ListedCheck {
  public:
    // The solution has `own` at some position, and its image has `image` there.
    struct Pair {
        Lit own, image;
    };

    // Add an element, as the pairs that it moves, most significant first.
    void add(std::span<const Pair> pairs) {
        const Index start = count_of(pairs_);
        pairs_.insert(pairs_.end(), pairs.begin(), pairs.end());
        starts_.push_back(start);
        live_.push_back({start, start, count_of(pairs_)});
        frames_ = {{0, 0, count_of(live_)}};
    }

    [[nodiscard]] std::uint64_t ticks() const { return ticks_; }

    void retract(Index size) {
        while (frames_.back().trail_size > size) {
            frames_.pop_back();
        }
    }

    // Whether some image is, or is one literal short of being, greater than the solution.
    bool find_witness(const Trail& trail, Clause& clause) {
        const Frame last = frames_.back();
        if (last.begin == last.end) {
            return false;
        }
        live_.resize(last.end);
        ticks_ += 3 * std::uint64_t{last.end - last.begin};
        for (Index at = last.begin; at < last.end; ++at) {
            Element element = live_[at];
            while (element.next < element.end && is_tie(trail, pairs_[element.next])) {
                ++element.next;
            }
            if (element.next < element.end) {
                const auto [own, image] = pairs_[element.next];
                if (trail.is_false(own) || trail.is_true(image) ||
                    (own == ~image && trail.is_free(own))) {
                    explain(trail, element, clause);
                    witness_start_ = element.start;
                    return true;
                }
                if (trail.is_true(own) && trail.is_false(image)) {
                    continue;
                }
            }
            live_.push_back(element);
        }
        if (last.trail_size < trail.size()) {
            frames_.push_back({trail.size(), last.end, count_of(live_)});
        }
        survivors_ = count_of(live_) - last.end;
        return false;
    }

    // The number of the element that was the last witness.
    [[nodiscard]] Index witness() const {
        const auto after = std::ranges::upper_bound(starts_, witness_start_);
        return static_cast<Index>(after - starts_.begin()) - 1;
    }

    // How many of the elements fix a whole solution in which no witness was found.
    [[nodiscard]] Index ties() const {
        return frames_.back().begin == frames_.back().end ? 0 : survivors_;
    }

  private:
    struct Element {
        Index start, next, end;
    };

    // The elements that had not lost when the trail had this size.
    struct Frame {
        Index trail_size, begin, end;
    };

    static bool is_tie(const Trail& trail, Pair pair) {
        return trail.is_true(pair.own) ? trail.is_true(pair.image)
                                       : trail.is_false(pair.own) && trail.is_false(pair.image);
    }

    // If the image is no less at any earlier position, it must not be greater at this one.
    void explain(const Trail& trail, Element element, Clause& clause) const {
        clause = {pairs_[element.next].own, ~pairs_[element.next].image};
        for (Index at = element.start; at < element.next; ++at) {
            clause.push_back(trail.is_false(pairs_[at].own) ? pairs_[at].own : ~pairs_[at].image);
        }
    }

    std::vector<Pair> pairs_;
    std::vector<Index> starts_; // by element: its first pair
    std::vector<Element> live_;
    std::vector<Frame> frames_{{0, 0, 0}};
    Index survivors_ = 0, witness_start_ = 0;
    std::uint64_t ticks_ = 0;
};

} // namespace lexsat
