"""The functions that the pickled Python problems name. Moving them would break those fixtures."""


def effort(at):
    return at.k * at.u**2


def motion(at):
    return [at.u]


def ends(at):
    return [at.x(0), at.x(1) - 1]


def f(dy, y, z, t):
    return z[0] ** 2


def c(dy, y, z, t):
    return [dy[0] - z[0]]


def b(start, end):
    return [start[0], end[0] - 1]
