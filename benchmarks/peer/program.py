"""Assemble the collocation program of a problem as scalar CasADi expressions."""

from typing import Any

import casadi as ca
import numpy as np

from benchmarks.peer.formulas import Formulas, PointValue
from benchmarks.peer.schemes import Scheme, lagrange
from pbf_core.arrays import Floats


class Program:
    """Unknowns: the states at all nodes, the inputs at the collocation points, the parameters."""

    def __init__(self, formulas: Formulas, scheme: Scheme, mesh: Floats) -> None:
        self.formulas, self.scheme, self.mesh = formulas, scheme, mesh
        self.stride = len(scheme.nodes) - 1
        inner = mesh[:-1, None] + np.diff(mesh)[:, None] * scheme.nodes[:-1]
        self.node_fractions = np.append(inner, 1.0)
        count = inner.size + scheme.collocates_at_end
        self.point_fractions = self.node_fractions[:count]
        self.p = formulas.vector(formulas.parameters)
        self.length = formulas.end - formulas.start
        self.Y = ca.SX.sym("y", len(formulas.states), inner.size + 1)
        self.Z = ca.SX.sym("z", len(formulas.inputs), count)
        self.unknowns = ca.vertcat(ca.vec(self.Y), ca.vec(self.Z), self.p)
        self.rows: list[ca.SX] = []
        self.row_limits: list[Floats] = []
        self.lower, self.upper = (
            self.pack({name: pair[side] for name, pair in formulas.bounds.items()})
            for side in (0, 1)
        )
        self.F, integrands, path = self._evaluate_at_points()
        self._require(self._defects(), 0.0)
        for index, row in enumerate(formulas.path_rows):
            self._require(path[index, :], row.upper)
        self.objective = self._add_point_terms(self.length * integrands @ self._weights())

    def pack(self, values: dict[str, Any]) -> Floats:
        """The vector of unknowns, from a number or an array of point values for each name."""
        states, inputs = np.empty(self.Y.shape), np.empty(self.Z.shape)
        for block, names in (states, self.formulas.states), (inputs, self.formulas.inputs):
            for row, name in enumerate(names):
                block[row] = values[name]
        parameters = [values[name] for name in self.formulas.parameters]
        return np.concatenate([states.ravel("F"), inputs.ravel("F"), parameters])

    def unpack(self, vector: Floats) -> dict[str, Any]:
        states, inputs, parameters = np.split(vector, np.cumsum([self.Y.numel(), self.Z.numel()]))
        rows = [*states.reshape(self.Y.shape, order="F"), *inputs.reshape(self.Z.shape, order="F")]
        names = self.formulas.states + self.formulas.inputs + self.formulas.parameters
        return dict(zip(names, [*rows, *parameters], strict=True))

    def fractions(self, name: str) -> Floats:
        return self.node_fractions if name in self.formulas.states else self.point_fractions

    def _require(self, values: ca.SX, upper: float) -> None:
        self.rows.append(ca.vec(values))
        self.row_limits.append(np.full(values.numel(), upper))

    def _evaluate_at_points(self) -> tuple[ca.SX, ...]:
        formulas, count = self.formulas, len(self.point_fractions)
        arguments = [formulas.vector(names) for names in (formulas.states, formulas.inputs, ["t"])]
        outputs = (
            [formulas.rates[name] for name in formulas.states],
            [integrand for _, integrand in formulas.integrals],
            [row.value for row in formulas.path_rows],
        )
        columns = ca.cse([ca.vertcat(ca.SX(0, 1), *output) for output in outputs])
        pointwise = ca.Function("pointwise", [*arguments, self.p], columns)
        times = formulas.start + self.length * ca.DM(self.point_fractions).T
        return tuple(pointwise.map(count)(self.Y[:, :count], self.Z, times, self.p))

    def _element(self, index: int) -> tuple[ca.SX, ca.SX, ca.SX]:
        """Y, Z and h·F on one element."""
        first = index * self.stride
        points = slice(first, first + len(self.scheme.weights))
        step = self.length * float(self.mesh[index + 1] - self.mesh[index])
        return (
            self.Y[:, first : first + self.stride + 1],
            self.Z[:, points],
            step * self.F[:, points],
        )

    def _defects(self) -> ca.SX:
        on_states = ca.sparsify(ca.DM(self.scheme.on_states))
        on_rates = ca.sparsify(ca.DM(self.scheme.on_rates))
        elements = map(self._element, range(len(self.mesh) - 1))
        return ca.horzcat(*(Y @ on_states - hF @ on_rates for Y, _, hF in elements))

    def _weights(self) -> ca.DM:
        weights, own = np.zeros(len(self.point_fractions)), self.scheme.weights
        for index, width in enumerate(np.diff(self.mesh)):
            weights[index * self.stride :][: len(own)] += width * own
        return ca.DM(weights)

    def _add_point_terms(self, integrals: ca.SX) -> ca.SX:
        formulas, points = self.formulas, list(self.formulas.point_values.values())
        symbols = [point.symbol for point in points] + [pair[0] for pair in formulas.integrals]
        values = ca.vertcat(*map(self._point_value, points), integrals)
        terms = ca.vertcat(formulas.objective, *(row.value for row in formulas.point_rows))
        terms = ca.substitute(terms, ca.vertcat(*symbols), values)
        for index, row in enumerate(formulas.point_rows):
            self._require(terms[index + 1], row.upper)
        return formulas.sense * terms[0]

    def _point_value(self, point: PointValue) -> ca.SX:
        """A pinned state at an end becomes a fixed unknown, which IPOPT removes."""
        formulas = self.formulas
        place = ca.Function("place", [self.p], [(point.time - formulas.start) / self.length])
        fraction = float(place(np.arange(2.0, 2 + self.p.numel())))
        if point.name in formulas.states and fraction in (0.0, 1.0):
            row, column = formulas.states.index(point.name), int(fraction) * (self.Y.size2() - 1)
            if point.pinned is not None:
                index = column * self.Y.size1() + row
                self.lower[index] = self.upper[index] = point.pinned
            return self.Y[row, column]
        if abs(float(place(np.arange(3.0, 3 + self.p.numel()))) - fraction) > 1e-12:
            raise ValueError("The peer needs each point at a fixed fraction of the horizon.")
        value = self._interpolate(point.name, fraction)
        if point.pinned is not None:
            self._require(value - point.pinned, 0.0)
        return value

    def _interpolate(self, name: str, fraction: float) -> ca.SX:
        index = min(int(np.searchsorted(self.mesh, fraction, "right")), len(self.mesh) - 1) - 1
        s = (fraction - self.mesh[index]) / (self.mesh[index + 1] - self.mesh[index])
        Y, Z, hF = self._element(index)
        if name in self.formulas.inputs:
            weights = lagrange(self.scheme.nodes[: len(self.scheme.weights)], s)
            return (Z @ ca.DM(weights))[self.formulas.inputs.index(name)]
        on_states, on_rates = map(ca.DM, self.scheme.interpolation(s))
        return (Y @ on_states + hF @ on_rates)[self.formulas.states.index(name)]
