"""In words, the problems that a lesson's menu may choose."""

STATEMENTS = {
    "singular_quadratic": (
        r"A cart with $\ddot y_0 = u$ and $|u| \le 2$ goes from rest at $\tfrac12$ to rest at "
        r"$-\tfrac12$. Minimise $\int_0^\pi (y_0^2 + u\cos t)\,dt$."
    ),
    "state_constrained": (
        r"Minimise $\int_0^1 (4y^4 + u^2)\,dt$ with $\dot y = u/(2y)$ and $y(0) = 1$. "
        r"The bounds are $u \ge -1$ and $y \ge \sqrt{0.4}$."
    ),
    "bryson_denham": (
        r"A cart with $\ddot x = u$ passes $x = 0$ at speed 1, and must pass it backwards at the "
        r"same speed one second later. A wall stands at $x = 1/9$. "
        r"Minimise $\tfrac12\int_0^1 u^2\,dt$."
    ),
    "van_der_pol": (
        r"The oscillator $\ddot y = (1 - y^2)\,\dot y - y + u$ starts from $y = 0$ at speed 1. "
        r"Minimise $\tfrac12\int_0^4 (y^2 + \dot y^2)\,dt$ with $|u| \le 1$."
    ),
    "linear": (
        r"Minimise $\tfrac12\int_0^{3\pi/4} (y^2 + u^2)\,dt$ with $\dot y = u - 5\cos 2t$ and "
        r"$y(0) = 0$."
    ),
    "nonlinear": (
        r"Minimise $\int_0^2 (\tfrac12 y^2 + \tfrac12 u^2 + y^4)\,dt + \tfrac12 y(2)^2$ with "
        r"$\dot y = u - y^3$ and $y(0) = 1$."
    ),
}
