"""The least positive eigenvalues of A x = λ B x, with none missed.

A is positive definite. B is symmetric, and may be singular or indefinite. The wanted λ are those
with the greatest 1/λ, which Lanczos's method finds first. But it may find only one of a repeated
pair. A − σB has as many negative pivots as there are eigenvalues between 0 and σ (the Sturm
check), so the search goes on until it has found that many.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from trussfem.arrays import EPSILON, FloatArray
from trussfem.linalg.blocks import Layout
from trussfem.linalg.factor import Factor, SingularMatrix, SolverFailure, SparseMatrix
from trussfem.linalg.factorisation import estimate_least_eigenvalue, factorise

_DENSE_UNKNOWNS = 300
_SPARE = 2  # eigenvalues past the last that is wanted, so that a repeated one is found whole
_INFINITE = 1e-13  # a 1/λ that is this small beside the greatest is round-off
_APART = 1e-7  # the least relative distance of a Sturm check from an eigenvalue
_SAFE_RANGE = 300  # of the eigenvalues of one search, however ill-conditioned A is
_MOST_SEARCHES = 40


class Eigenpairs(NamedTuple):
    values: FloatArray  # in rising order
    vectors: FloatArray  # as columns

    def joined(self, other: "Eigenpairs") -> "Eigenpairs":
        values = np.concatenate([self.values, other.values])
        order = np.argsort(values, kind="stable")
        return Eigenpairs(values[order], np.hstack([self.vectors, other.vectors])[:, order])


class Pencil:
    """The pair of matrices A and B."""

    def __init__(self, A: SparseMatrix, B: SparseMatrix, layout: Layout, solver: str) -> None:
        self.A, self.B, self.layout, self.solver = A, B, layout, solver

    def count_below(self, value: float) -> int:
        for nudge in (1, 1 - 1e-9, 1 - 1e-8):  # the value may be an eigenvalue itself
            matrix = (self.A - value * nudge * self.B).tocsr()
            with suppress(SingularMatrix):
                return factorise(matrix, self.layout, self.solver, False).negative_pivots()
        raise SolverFailure("the eigenvalues cannot be counted")

    def definite_factor(self, shift: float = 0.0) -> Factor | None:
        """Of A − shift · B, if that is positive definite."""
        try:
            factor = factorise((self.A - shift * self.B).tocsr(), self.layout, self.solver)
        except SingularMatrix:
            return None
        return None if factor.negative_pivots() else factor

    def least(self, count: int) -> Eigenpairs:
        """At least `count` of them, if there are that many.

        Raises `SingularMatrix` if A is not positive definite, and `SolverFailure` if the
        eigenvalues that it finds do not agree with their count.
        """
        unknowns = self.A.shape[0]
        if not count or not unknowns:
            return Eigenpairs(np.zeros(0), np.zeros((unknowns, 0)))
        if unknowns <= _DENSE_UNKNOWNS or 3 * count >= unknowns:
            return self._all_at_once(count + _SPARE)
        try:
            return self._by_lanczos(count)
        except ArpackError as error:
            raise SolverFailure("Lanczos's method does not converge") from error

    def _all_at_once(self, count: int) -> Eigenpairs:
        try:
            inverses, vectors = linalg.eigh(self.B.toarray(), self.A.toarray())
        except linalg.LinAlgError as error:
            raise SingularMatrix from error
        finite = np.flatnonzero(inverses > _INFINITE * np.abs(inverses).max())[::-1][:count]
        return Eigenpairs(1 / inverses[finite], vectors[:, finite])

    def _by_lanczos(self, count: int) -> Eigenpairs:
        factor = self.definite_factor()
        if factor is None:
            raise SingularMatrix
        # Round-off blurs the eigenvalues of an ill-conditioned A, and so their count.
        blur = EPSILON / max(estimate_least_eigenvalue(factor, self.A.diagonal()), 1e3 * EPSILON)
        shift, factor = self._close_shift(factor)
        found, lacking = Eigenpairs(np.zeros(0), np.zeros((self.A.shape[0], 0))), count + _SPARE
        for search in range(_MOST_SEARCHES):
            more = self._search(factor, shift, lacking, found, search)
            # Far above the least of a search, that round-off is magnified. Those must wait.
            distances = more.values - shift
            is_sharp = distances <= distances.min(initial=np.inf) * max(
                _SAFE_RANGE, _APART / blur / 100
            )
            found = found.joined(Eigenpairs(more.values[is_sharp], more.vectors[:, is_sharp]))
            if not len(found.values):
                return found
            if not is_sharp.all() and len(found.values) < count + _SPARE:
                lacking = count + _SPARE - len(found.values)
                continue
            bound = _just_below(found.values[:count], max(_APART, 10 * blur))
            lacking = min(self.count_below(bound) - int((found.values < bound).sum()), count)
            if lacking == 0:
                return found
            if lacking < 0:
                break
        raise SolverFailure("the eigenvalues that were found do not agree with their count")

    def _close_shift(self, factor: Factor) -> tuple[float, Factor]:
        """A little below the least eigenvalue, which draws the wanted ones apart from the rest."""
        rough = self._lanczos(self.A, self.B, factor, 1, seed=0, tolerance=0.05)[0][0]
        if rough > 0:
            for share in (0.95, 0.5, 0.1):
                if closer := self.definite_factor(share / rough):
                    return share / rough, closer
        return 0.0, factor

    def _search(
        self, factor: Factor, shift: float, count: int, known: Eigenpairs, seed: int
    ) -> Eigenpairs:
        """For eigenpairs other than the `known`, which are moved to infinity for the purpose."""
        A = (self.A - shift * self.B).tocsr()
        inverses, images = 1 / (known.values - shift), self.B @ known.vectors
        shares = np.linalg.solve(known.vectors.T @ images, images.T)

        def deflated(vector: FloatArray) -> FloatArray:
            return self.B @ vector - images @ (shares @ vector)

        B = LinearOperator(A.shape, matvec=deflated, dtype=float)
        found, vectors = self._lanczos(A, B, factor, count, seed, tolerance=1e-9)
        is_finite = found > _INFINITE * np.abs(np.append(found, inverses)).max()
        vectors = vectors[:, is_finite] - known.vectors @ (shares @ vectors[:, is_finite])
        quotients = (vectors * (self.A @ vectors)).sum(0) / (vectors * (self.B @ vectors)).sum(0)
        return Eigenpairs(quotients, vectors)

    def _lanczos(
        self,
        A: SparseMatrix,
        B: "SparseMatrix | LinearOperator[np.float64]",
        factor: Factor,
        count: int,
        seed: int,
        tolerance: float,
    ) -> tuple[FloatArray, FloatArray]:
        """The greatest μ of B x = μ A x, where `factor` is that of A."""

        def solve(vector: FloatArray) -> FloatArray:
            return factor.solve(vector.reshape(-1, 1))[:, 0]

        inverse = LinearOperator(A.shape, matvec=solve, dtype=float)
        start = solve(A.diagonal() * np.random.default_rng(seed).standard_normal(A.shape[0]))
        width = min(A.shape[0], 3 * count + 12)
        return eigsh(
            B, count, A, which="LA", v0=start, ncv=width, maxiter=500, tol=tolerance, Minv=inverse
        )


def _just_below(values: FloatArray, distance: float) -> float:
    """Below the last of these rising values and all that equal it, and clear of the others."""
    bound = float(values[-1])
    for value in values[::-1].tolist():
        if value < bound * (1 - distance):
            break
        bound = value * (1 - distance)
    return bound
