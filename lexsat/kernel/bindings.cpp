// The kernel as the Python module `lexsat.kernel._core`. `_core.pyi` describes it.
#include "search.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>
#include <tuple>

namespace nb = nanobind;
using namespace nb::literals;

namespace lexsat {

namespace {

template <class Item> using Vector = nb::ndarray<const Item, nb::ndim<1>, nb::c_contig>;
using Matrix = nb::ndarray<const Index, nb::ndim<2>, nb::c_contig>;
using Labelled = std::vector<std::pair<std::vector<Index>, Vector<Index>>>;
using Cube = std::vector<std::tuple<Index, bool, bool>>;

template <class Item> std::span<const Item> span_of(const Vector<Item>& array) {
    return {array.data(), array.size()};
}

std::vector<Index> copy_of(const Vector<Index>& array) {
    return {span_of(array).begin(), span_of(array).end()};
}

std::span<const Index> row_of(const Matrix& matrix, std::size_t row) {
    return std::span(matrix.data(), matrix.size()).subspan(row * matrix.shape(1), matrix.shape(1));
}

Clause literals_of(std::span<const std::int32_t> dimacs, Index variables) {
    Clause literals;
    for (const std::int32_t literal : dimacs) {
        literals.push_back(Lit::of_dimacs(literal));
        if (literals.back().var() > variables) {
            throw std::invalid_argument("a literal is past the last variable");
        }
    }
    return literals;
}

// Lets Ctrl-C into a long check.
void poll_signals() {
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) {
        throw nb::python_error();
    }
}

void construct(Search* search, Index variables, const Vector<std::int32_t>& clauses,
               const Vector<std::int64_t>& starts, const Vector<std::int32_t>& literals,
               const Vector<Index>& order, const std::vector<Index>& sizes, const Labelled& tables,
               const Matrix& runs, const Labelled& cosets, const Matrix& listed,
               const std::vector<std::vector<std::int32_t>>& choices, Index memory,
               bool certifying) {
    Problem problem;
    problem.variables = variables;
    problem.certifying = certifying;
    problem.clauses = span_of(clauses);
    problem.starts = span_of(starts);
    problem.literals = literals_of(span_of(literals), variables);
    problem.order = copy_of(order);
    problem.letters.sizes = sizes;
    for (const auto& [factors, points] : tables) {
        problem.letters.tables.push_back({factors, copy_of(points)});
    }
    for (std::size_t row = 0; row < runs.shape(0); ++row) {
        problem.letters.runs.push_back({row_of(runs, row)[0], row_of(runs, row)[1]});
    }
    for (const auto& [factors, points] : cosets) {
        problem.letters.cosets.push_back({factors, copy_of(points)});
    }
    for (std::size_t row = 0; row < listed.shape(0); ++row) {
        problem.listed.push_back(row_of(listed, row));
    }
    for (const std::vector<std::int32_t>& choice : choices) {
        problem.choices.push_back(literals_of(choice, variables));
    }
    const nb::gil_scoped_release released;
    std::construct_at(search, problem, memory, poll_signals);
}

void start(Search& search, const Cube& cube) {
    std::vector<Decision> decisions;
    for (const auto& [point, chosen, open] : cube) {
        decisions.push_back({point, chosen, open});
    }
    search.start(decisions);
}

Cube remainder(const Search& search) {
    Cube cube;
    for (const Decision decision : search.remainder()) {
        cube.emplace_back(decision.point, decision.chosen, decision.open);
    }
    return cube;
}

template <class Item> nb::bytes bytes_of(const std::vector<Item>& items) {
    return nb::bytes(items.data(), items.size() * sizeof(Item));
}

nb::tuple advance(Search& search, std::uint64_t ticks, Index solutions, Index width,
                  std::uint64_t partial_budget, std::uint64_t whole_budget) {
    Batch batch;
    {
        const nb::gil_scoped_release released;
        batch = search.advance({ticks, solutions, width, {partial_budget, whole_budget}});
    }
    std::vector<std::vector<std::uint64_t>> products(batch.products.size());
    for (const auto& [factors, number] : batch.products) {
        products[number] = factors;
    }
    return nb::make_tuple(bytes_of(batch.truth), bytes_of(batch.stabilisers), products,
                          bytes_of(batch.images), bytes_of(batch.clauses));
}

} // namespace

} // namespace lexsat

NB_MODULE(_core, module) { // NOLINT
    using lexsat::Search;
    nb::set_leak_warnings(false); // an unfinished iterator may hold a search when Python ends
    module.attr("MAX_LETTERS") = lexsat::LetterCheck::max_letters;
    nb::class_<Search>(module, "Search")
        .def("__init__", lexsat::construct, "variables"_a, "clauses"_a, "starts"_a, "literals"_a,
             "order"_a, "sizes"_a, "tables"_a, "runs"_a, "cosets"_a, "listed"_a, "choices"_a,
             "memory"_a, "certifying"_a = false)
        .def("start", lexsat::start, "cube"_a)
        .def("advance", lexsat::advance, "ticks"_a, "solutions"_a, "width"_a, "partial_budget"_a,
             "whole_budget"_a)
        .def("remainder", lexsat::remainder)
        .def_prop_ro("finished", &Search::is_finished)
        .def_prop_ro("compared", &Search::compared)
        .def_prop_ro("ticks", &Search::ticks)
        .def_prop_ro("check_ticks", &Search::check_ticks)
        .def_prop_ro("conflicts", &Search::conflicts)
        .def_prop_ro("witnesses", &Search::witnesses)
        .def_prop_ro("unfinished", &Search::unfinished);
}
