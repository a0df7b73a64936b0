"""Draft."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt

import numpy as np

from pbf_core.arrays import Floats
from pbf_core.optimizer.newton import NewtonSystem
from pbf_core.optimizer.program import Point, Program

K = dict(
    mu0=0.1,
    low=1e-4,
    high=1.0,
    cap=1.0,
    thmax=3.0,
    thfloor=0.3,
    corr=1,
    keps=10.0,
    kmu=0.1,
    pw=1.5,
    ls=1,
    verbose=0,
    center=1,
    soc=2,
    dualalpha=0,
    adapt=0,
    floor=1e-8,
    kerr=1e-2,
)


@dataclass
class Result:
    outcome: str
    point: Point
    multipliers: Floats
    iterations: int
    refused = None


@dataclass
class Progress:
    iterations: int
    point: Point
    infeasibility: float
    optimality: float
    penalties: Floats
    barrier: float
    step: float
    shift: float


def max_step(v, dv, keep):
    worst = (dv / v).min(initial=0.0)
    return 1.0 if worst > -keep else -keep / worst


def norm(v):
    return sqrt(v @ v)


def minimise(
    program: Program, x: Floats, mu0: float, report: Callable, max_iterations=500
) -> Result:
    P = program
    ne, nb, m = P.equations, P.first_bound, P.sparsity.rows
    w = P.barrier_weights
    wsum = max(w.sum(), 1e-300)
    system = NewtonSystem(P)
    point = P.at(x)
    tau = P.barrier
    hard = P.penalties == 0
    has_hard = hard.any()
    hard_omega = 1e-8
    target = np.zeros(m)
    target[:nb] = P.penalties
    mu = max(mu0, tau) if m > ne else max(mu0, tau)
    level = mu0
    s = point.rows[ne:].copy()
    s[: nb - ne] = np.maximum(s[: nb - ne], min(1e-2, 10 * mu0) * P.row_sizes[ne:nb])
    lam = np.zeros(m)
    lam[ne:] = -mu * w / s
    last_level = min(tau if m > ne else np.inf, P.penalties[~hard].min(initial=1e-8))

    def omegas(level):
        om = np.zeros(m)
        low = max(K["low"] * level, min(level, K["floor"]))
        om[:nb] = np.where(P.surplus, K["high"] * level if level > 1e-8 else level, low)
        om[:nb] = np.maximum(om[:nb], np.where(hard, hard_omega, P.penalties))
        if level <= last_level:
            om[:nb] = np.where(hard, hard_omega, P.penalties)
        return om

    omega = omegas(level)
    offset = np.zeros(m)
    g, J = point.derivatives()
    H0 = np.zeros(len(P.sparsity.hessian_rows))

    def estimate():
        D = np.maximum(omega, 1e-6)
        D[ne:] = s * s / w + omega[ne:]
        D[:nb][P.surplus] = 1e2
        solve = system.factorise(H0, J, D, 1.0)
        system.shift = 0.0
        _, l = solve(g, np.zeros(m))
        l[ne:] = np.minimum(l[ne:], -mu * w / s)
        return l

    if K["ls"]:
        lam = estimate()
    xi = omega * lam
    inv_metric = 1 / P.metric

    def slackfree(p, s):
        v = p.rows + offset
        v[ne:] -= s
        v[nb:] = 0
        return v

    def measures(p, s, xi):
        theta = norm(slackfree(p, s) - xi)
        phi = p.objective + 0.5 * (xi[:nb] @ (xi[:nb] / omega[:nb])) - mu * (w @ np.log(s))
        return theta, phi

    theta, phi = measures(point, s, xi)
    theta_max = max(K["thfloor"], K["thmax"] * theta)
    theta_min = 1e-4 * max(1, theta)
    filt = []
    it = 0
    alpha = 0.0
    size = np.inf
    cap = K["cap"]
    least = 0.0
    stalls = 0
    best = np.inf
    prev_viol = np.inf
    while True:
        z = -lam[ne:]
        gamma = g + J.transposed_times(lam)
        sd = max(1.0, norm(lam[:nb]) / 100)
        dual = sqrt(gamma @ (gamma * inv_metric)) / sd
        v = slackfree(point, s)
        primal = norm(v - omega * lam)
        sz = s * z / w
        if not np.isfinite(dual):
            return Result("not_finite", point, lam, it)
        while True:
            comp = sqrt(w @ (sz - mu) ** 2 / wsum) / sd
            err = max(dual, primal, comp)
            final = level <= last_level
            if final:
                centred = np.abs(sz / mu - 1).max(initial=0) < 0.5
                if err < 0.5 * best:
                    best = err
                    stalls = 0
                else:
                    stalls += 1
                done = centred and (
                    max(dual, primal) < max(1e-10, min(tau, 1e-8))
                    or (alpha == 1 and size < 1e-7 and system.shift < 1e-3)
                    or (stalls >= 4 and err < 1e-6)
                )
                if not done:
                    break
                viol = norm((v - offset)[:nb][hard]) if has_hard else 0
                if viol < 1e-9:
                    return Result("converged", point, lam, it)
                if viol > 0.03 * prev_viol:
                    if hard_omega < 1e-13:
                        return Result("converged" if viol < 1e-7 else "infeasible", point, lam, it)
                    hard_omega /= 1000
                prev_viol = viol
            else:
                if err > K["keps"] * level and not (alpha == 1 and size < 1e-7):
                    break
                level = min(K["kmu"] * level, level ** K["pw"])
                if level < 3 * last_level:
                    level = last_level
                mu = max(level, tau)
            old = omega
            omega = omegas(level)
            if K["center"]:
                offset = (omega - target) * lam
                offset[:nb][P.surplus] = 0
            v = slackfree(point, s)
            xi = omega * lam
            xi[:nb][P.surplus] = v[:nb][P.surplus]
            filt = []
            best = np.inf
            stalls = 0
            size = np.inf
            theta, phi = measures(point, s, xi)
            primal = norm(v - omega * lam)
            if final or level <= last_level:
                break
        if K["verbose"]:
            print(
                f"{it:3d} F={point.objective:.8f} th={theta:.1e} pr={primal:.1e} du={dual:.1e} co={comp:.1e} lv={level:.0e} a={alpha:.2e} sh={system.shift:.0e} size={size:.1e} |l|={norm(lam[:nb]):.1e} hi={norm(v[:nb][P.surplus]):.1e} {'P' if system.precise else ''}"
            )
        if report(Progress(it, point, theta, dual, omega[:nb], mu, alpha, system.shift)):
            return Result("stopped", point, lam, it)
        if it >= max_iterations:
            return Result("iteration_limit", point, lam, it)
        if point.objective < -1e12 or np.abs(point.x / P.typical).max() > 1e12:
            return Result("unbounded", point, lam, it)
        it += 1
        H = point.hessian(1.0, lam)
        H = np.where(np.isfinite(H), H, 0)
        D = omega.copy()
        soz = s / z
        D[ne:] += soz
        base = v - omega * lam
        keep = max(0.99, 1 - mu)
        accepted = False
        for attempt in range(6):
            solve = system.factorise(H, J, D, least)
            if solve is None:
                return Result("singular", point, lam, it)
            pull = s - mu * w / z
            rho = base.copy()
            rho[ne:] += pull
            dx, dl = solve(gamma, rho)
            if level < 3e-8 and not system.precise:
                d = system.defect(gamma, dx, dl)
                ex, el = solve(d, np.zeros(m))
                if sqrt(ex @ (ex * P.metric)) > 0.05 * sqrt(dx @ (dx * P.metric)) > 1e-9:
                    system.precise = True
                    solve = system.factorise(H, J, D, least)
                    if solve is None:
                        return Result("singular", point, lam, it)
                    dx, dl = solve(gamma, rho)
                else:
                    dx += ex
                    dl += el
            ds = soz * dl[ne:] - pull
            amax = max_step(s, ds, keep)
            az = max_step(z, -dl[ne:], keep)
            for _ in range(K["corr"] if m > ne else 0):
                a = min(amax, az)
                # second-order term of complementarity
                at, azt = min(1, amax * 1.5 + 0.1), min(1, az * 1.5 + 0.1)
                if K["adapt"]:
                    prod = (s + at * ds) * (z - azt * dl[ne:]) / w
                    fix = np.maximum(np.clip(prod, 0.1 * mu, 10 * mu) - prod, -10 * mu)
                    pull2 = pull - fix * w / z
                else:
                    pull2 = s - (mu * w + amax * az * ds * dl[ne:]) / z
                rho2 = base.copy()
                rho2[ne:] += pull2
                dx2, dl2 = solve(gamma, rho2)
                ds2 = soz * dl2[ne:] - pull2
                amax2 = max_step(s, ds2, keep)
                az2 = max_step(z, -dl2[ne:], keep)
                slope2 = (
                    g @ dx2
                    - mu * (w @ (ds2 / s))
                    + xi[:nb] @ (lam + dl2)[:nb]
                    - xi[:nb] @ (xi[:nb] / omega[:nb])
                )
                if amax2 + az2 >= amax + az and (slope2 < 0 or theta > theta_min):
                    dx, dl, ds, amax, az, pull, rho = dx2, dl2, ds2, amax2, az2, pull2, rho2
                else:
                    break
            dxi = omega * (lam + dl) - xi
            slope = g @ dx - mu * (w @ (ds / s)) + xi[:nb] @ (dxi[:nb] / omega[:nb])
            size = sqrt(dx @ (dx * P.metric))
            reach = np.abs(dx / (P.typical + 0 * np.abs(point.x))).max()
            alpha = min(amax, cap / max(reach, 1e-300))
            capped = alpha < amax
            noise = 1e-14 * (1 + abs(phi)) + 1e-13 * sd * 100

            def ok(t, p, a):
                if not (np.isfinite(t) and np.isfinite(p)) or t > theta_max:
                    return False
                if size < 1e-7 or (max(t, theta) < 1e-10 and p <= phi + noise):
                    return True
                if any(t >= ft and p >= fp for ft, fp in filt):
                    return False
                if theta <= theta_min and slope < 0 and a * (-slope) ** 2.3 > theta**1.1:
                    return p <= phi + 1e-8 * a * slope + noise
                if t <= (1 - 1e-5) * theta or p <= phi - 1e-8 * theta:
                    filt.append(((1 - 1e-5) * theta, phi - 1e-8 * theta))
                    return True
                return False

            for trial in range(8):
                tp = P.at(point.x + alpha * dx)
                ts = s + alpha * ds
                txi = xi + alpha * dxi
                t, p = measures(tp, ts, txi)
                if ok(t, p, alpha):
                    accepted = True
                    break
                if trial == 0 and np.isfinite(t) and t >= theta:
                    extra = np.zeros(m)
                    cp, cs, cxi, ca, t0 = tp, ts, txi, alpha, t
                    for _ in range(K["soc"]):
                        extra = extra + (slackfree(cp, cs) - cxi - (1 - ca) * (v - xi)) / ca
                        cdx, cdl = solve(gamma, rho + extra)
                        cds = soz * cdl[ne:] - pull
                        ca = min(alpha, max_step(s, cds, keep))
                        cp = P.at(point.x + ca * cdx)
                        cs = s + ca * cds
                        cxi = xi + ca * (omega * (lam + cdl) - xi)
                        t, p = measures(cp, cs, cxi)
                        if ok(t, p, alpha):
                            accepted = True
                            tp, ts, txi, alpha, dl = cp, cs, cxi, ca, cdl
                            az = max_step(z, -dl[ne:], keep)
                            break
                        if not t < 0.9 * t0:
                            break
                        t0 = t
                    if accepted:
                        break
                alpha /= 2
            if accepted:
                if capped and trial == 0:
                    cap *= 1.5
                elif trial > 0:
                    cap = K["cap"]
                least = least / 5 if least > 1e-8 else 0.0
                break
            least = max(system.shift, 1e-4) * 30
            if attempt == 1:
                filt = []
        if not accepted:
            return Result("stalled", point, lam, it)
        point, s, xi, theta, phi = tp, ts, txi, t, p
        lam = lam.copy()
        lam[:ne] += alpha * dl[:ne]
        lam[ne:] += az * dl[ne:]
        central = mu * w / s
        lam[ne:] = -np.clip(-lam[ne:], central / 1e10, central * 1e10)
        g, J = point.derivatives()
