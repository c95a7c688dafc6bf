"""More problems for lesson 25: variants, judges, hints and known mistakes.

The references iterate, or solve with matrices, where the solutions use closed forms.
"""

import numpy as np

from dsplab.checking import Array, Exercise, Mistake, Number, Parts, Written, pool

AXES = np.array([[1, 1], [1, -1]])  # the eigenvectors of any two-tap R


def correlations(g):
    return np.array([[1, g.rho], [g.rho, 1]])


def factors(g, mu):
    """What one step does to the first entry of each eigenvector."""
    return (AXES - mu * correlations(g) @ AXES)[0]


def descended(g, steps):
    w, p = np.zeros(2), correlations(g) @ [g.p, g.q]
    for _ in range(steps):
        w = w + g.mu * (p - correlations(g) @ w)
    return w


def by_factors(g, pair):
    step = AXES @ np.diag(pair) @ np.linalg.inv(AXES)
    return (np.eye(2) - np.linalg.matrix_power(step, g.n)) @ [g.p, g.q]


def weights_from_factors(g, own):
    if not np.any(own.factors):
        raise ValueError("these would reach the Wiener solution at once")
    return by_factors(g, own.factors)


DESCENTS = [
    {"p": p, "q": q, **rest}
    for p, q in [(3, 1), (1, -2), (-1, 4), (2, 5), (4, -2)]
    for rest in pool(rho=[-0.6, -0.4, 0.5, 0.8], mu=[0.3, 0.4], n=[3 + abs(q) % 3])
]

descent = Exercise(
    "descent",
    title="Steepest descent, many steps at once",
    variable="descent",
    points=2,
    given={"p": "first Wiener weight", "q": "second Wiener weight", "rho": "r[1]", "mu": "step size", "n": "steps"},
    variants=DESCENTS[::5],
    practice=DESCENTS,
    symbols={"p": "w_{o,0}", "q": "w_{o,1}"},
    answer=Parts(
        factors=Array(
            lambda g: factors(g, g.mu),
            mistakes=[
                Mistake(
                    lambda g: [1 + g.rho, 1 - g.rho], "Those are the eigenvalues. What does one step do with each?"
                ),
                Mistake(
                    lambda g: factors(g, g.mu)[::-1],
                    "They are swapped. Multiply R by (1, 1) to see which eigenvalue is its own.",
                ),
                Mistake(
                    lambda g: 1 - factors(g, g.mu),
                    "That is the share that a step takes away. The factor is the share that is left.",
                ),
                Mistake(
                    lambda g: factors(g, 2 * g.mu),
                    "That is the update with 2μ of some books. This one has no factor of 2.",
                ),
                Mistake(lambda g: factors(g, -g.mu), "A step goes downhill, so μλ is taken from 1."),
            ],
        ),
        weights=Array(
            lambda g: descended(g, g.n),
            atol=0.002,
            mistakes=[
                Mistake(
                    lambda g: descended(g, g.n) - [g.p, g.q],
                    "That is the distance from the Wiener solution. Add the solution to it.",
                ),
                Mistake(
                    lambda g: [g.p, g.q] - descended(g, g.n),
                    "That is the way still to go. Take it from the Wiener solution.",
                ),
                Mistake(
                    lambda g: (1 - factors(g, g.mu) ** g.n) * [g.p, g.q],
                    "The factors belong to the eigenvectors, and not to the two weights. Split the distance first.",
                ),
                Mistake(
                    lambda g: descended(g, g.n - 1), "That is one step too few. The start, at zero, is not a step."
                ),
                Mistake(lambda g: descended(g, g.n + 1), "That is one step too many."),
                Mistake(
                    lambda g: 2 * descended(g, g.n) - [g.p, g.q],
                    "The parts along (1, 1) and (1, −1) are half the sum and half the difference.",
                ),
                Mistake(
                    lambda g: [g.p, g.q], "That is where the weights end up. After so few steps they are not there yet."
                ),
            ],
        ),
    ).following(weights=weights_from_factors),
    hints=[
        r"Follow $\mathbf{v} = \mathbf{w} - \mathbf{w}_o$. "
        r"What does one step do to it, if $R\,\mathbf{v} = \lambda\mathbf{v}$?",
        r"Write the first $\mathbf{v}$ as a multiple of $(1, 1)$ plus a multiple of $(1, -1)$.",
    ],
)

OLD_WEIGHTS = np.array([0.5, -1, 2])


def error_with(g, weights):
    return g.d - np.dot(weights, g.x)


def old_error(g):
    return error_with(g, OLD_WEIGHTS)


def updated(g, error, scale=1.0):
    """NLMS makes the least change of the weights that takes the share mu off the error."""
    return OLD_WEIGHTS + scale * np.linalg.pinv([g.x]) @ [g.mu * error]


def new_weights(g, scale=1.0):
    return updated(g, old_error(g), scale)


def weights_from_error(g, own):
    if own.error == 0:
        raise ValueError("this leaves no step to take")
    return updated(g, own.error)


def error_from_weights(g, own):
    if np.allclose(own.weights, OLD_WEIGHTS):
        raise ValueError("that is the first error again")
    return error_with(g, own.weights)


LINES = [[4, 2, -1], [-2, 1, 3], [2, -3, 1], [3, 1, -2], [-1, 4, 2]]
STEPS = pool(x=LINES, d=[-8, 11], mu=[0.2, 0.4, 0.7, 1.3])

nlms_step = Exercise(
    "nlms_step",
    title="One step of NLMS",
    variable="step",
    points=3,
    given={"x": "the delay line", "d": "the desired sample", "mu": "step size"},
    variants=STEPS[::5],
    practice=STEPS,
    symbols={"x": r"\mathbf{x}", "energy": r"\mathbf{x}^T\mathbf{x}"},
    answer=Parts(
        error=Number(
            old_error,
            mistakes=[
                Mistake(lambda g: -old_error(g), "The error is the desired sample less the output."),
                Mistake(lambda g: OLD_WEIGHTS @ g.x, "That is the output y. Take it from the desired sample."),
                Mistake(
                    lambda g: error_with(g, OLD_WEIGHTS[::-1]),
                    "The line is in the order of the weights already. Do not reverse it.",
                ),
            ],
        ),
        weights=Array(
            new_weights,
            atol=0.001,
            mistakes=[
                Mistake(
                    lambda g: new_weights(g, np.dot(g.x, g.x)),
                    "That is plain LMS. Divide the step by the line's energy.",
                ),
                Mistake(
                    lambda g: new_weights(g, np.linalg.norm(g.x)),
                    "Divide by the sum of the squares, and not by its root.",
                ),
                Mistake(lambda g: new_weights(g, 3), "Divide by the sum of the squares, and not by their mean."),
                Mistake(lambda g: new_weights(g, -1), "You stepped uphill. With e = d − y, the update is added."),
                Mistake(
                    lambda g: new_weights(g, 1 / g.mu),
                    "That is the step for μ = 1. Multiply it by the μ that is given.",
                ),
                Mistake(lambda g: new_weights(g) - OLD_WEIGHTS, "That is only the change. Add it to the old weights."),
            ],
        ),
        afterward=Number(
            lambda g: error_with(g, new_weights(g)),
            atol=0.005,
            mistakes=[
                Mistake(0, "Only μ = 1 would wipe the error out."),
                Mistake(lambda g: g.mu * old_error(g), "That is what the step takes off the error. What is left?"),
                Mistake(lambda g: new_weights(g) @ g.x, "That is the new output. Take it from the desired sample."),
            ],
        ),
    ).following(weights=weights_from_error, afterward=error_from_weights),
    hints=[
        r"NLMS divides the step of LMS, $\mu e\,\mathbf{x}$, by the line's energy $\mathbf{x}^T\mathbf{x}$.",
        "Find the error with the old weights. For the last part, do the same with the new ones.",
    ],
)


def microphone_power(g):
    return g.P * np.correlate(g.h, g.h)[0] + g.noise


def least_error(g, taps=2):
    """From the Wiener equation."""
    p = g.P * np.array(g.h[:taps])
    return microphone_power(g) - p @ np.linalg.solve(g.P * np.eye(taps), p)


def enhancement(g, error):
    return 10 * np.log10(microphone_power(g) / error)


def slipped_erle(g, slip):
    """The ERLE after the same slip in both powers, unless it is too like another result."""
    h, missed = np.array(g.h), np.array(g.h[2:])
    powers = {
        "no noise": (h @ h, missed @ missed),
        "no P": (h @ h + g.noise, missed @ missed + g.noise),
        "added first": (g.P * h.sum() ** 2 + g.noise, g.P * missed.sum() ** 2 + g.noise),
    }
    erles = {name: 10 * np.log10(microphone / error) for name, (microphone, error) in powers.items()}
    erle, right = erles.pop(slip), enhancement(g, least_error(g))
    others = [right, 2 * right, 10 * np.log10((microphone_power(g) - g.noise) / least_error(g)), *erles.values()]
    return None if np.isclose(erle, others, rtol=0, atol=0.05).any() else erle


PATHS = [
    [0.8, -0.5, 0.2, 0.1],
    [0.6, 0.7, -0.3, 0.1],
    [-0.9, 0.4, 0.1, -0.4],
    [0.5, -0.6, 0.3, 0.2],
    [0.7, 0.9, -0.2, -0.2],
]
ROOMS = pool(h=PATHS, P=[3, 4, 5, 10], noise=[0.14, 0.22])

too_short = Exercise(
    "too_short",
    title="A canceler that is too short",
    variable="canceler",
    points=2,
    given={"h": "the echo path", "P": "power of the input", "noise": "power of the microphone's noise"},
    variants=ROOMS[::5],
    practice=ROOMS,
    symbols={"noise": r"\sigma^2", "error": "E[e^2]", "total": "E[d^2]"},
    answer=Parts(
        error=Number(
            least_error,
            mistakes=[
                Mistake(
                    lambda g: least_error(g) - g.noise,
                    "That is the echo that is missed. The microphone's noise is left too.",
                ),
                Mistake(
                    lambda g: least_error(g, 4),
                    "That is the noise alone. Two taps cannot reach the last two samples of the path.",
                ),
                Mistake(
                    lambda g: (least_error(g) - g.noise) / g.P + g.noise,
                    "The missed taps act on the input, so multiply by its power.",
                ),
                Mistake(
                    lambda g: g.P * sum(g.h[2:]) ** 2 + g.noise,
                    "Uncorrelated terms add in power. Square each tap first, and then add.",
                ),
                Mistake(
                    lambda g: microphone_power(g) - least_error(g), "That is the power that is canceled. What is left?"
                ),
            ],
        ),
        erle=Number(
            lambda g: enhancement(g, least_error(g)),
            unit="dB",
            rtol=0,
            atol=0.02,
            mistakes=[
                Mistake(
                    lambda g: 2 * enhancement(g, least_error(g)), "These are powers already, so use 10 log, not 20 log."
                ),
                Mistake(
                    lambda g: microphone_power(g) / least_error(g),
                    "That is the ratio of the powers. Turn it into decibels.",
                ),
                Mistake(
                    lambda g: 10 * np.log10((microphone_power(g) - g.noise) / least_error(g)),
                    "The power of d includes the microphone's noise.",
                ),
                Mistake(
                    lambda g: slipped_erle(g, "no noise"),
                    "The microphone's noise is in both powers, that of d and that of e.",
                ),
                Mistake(
                    lambda g: slipped_erle(g, "no P"),
                    "The input's power does not cancel: it multiplies the echo, but not the noise.",
                ),
                Mistake(
                    lambda g: slipped_erle(g, "added first"), "In both powers, square each tap first, and then add."
                ),
            ],
        ),
    ).following(erle=lambda g, own: enhancement(g, own.error)),
    hints=[
        "With a white input, which two weights are best? What do they leave of the path?",
        "Uncorrelated signals add in power. Each tap of the path brings its square times the input's power.",
    ],
)

why_the_voice_survives = Exercise(
    "why_the_voice_survives",
    title="Why the near voice survives",
    points=4,
    answer=Written(
        "The echo is a filtered copy of $x$, so weights that match the room can subtract it. The near voice is "
        "uncorrelated with $x$, so no fixed weights can reduce its power. The least error is thus the near voice "
        r"alone, and the error $e$ is what is sent back. But LMS steps by $\mu e\,\mathbf{x}$ at every sample, "
        "with no average. The near voice makes $e$ large, which kicks the weights away from the room's response.",
        rubric={
            "Says that the echo is a filtered copy of the input, which the filter can imitate and subtract": 1,
            "Says that the near voice is uncorrelated with the input, so no fixed weights reduce it": 1,
            "Says that the error, and not the filter's output, is sent back": 1,
            "Says that the near voice makes the error large, so the updates knock the weights off": 1,
        },
    ),
    hints=[
        "Which part of $d$ can a filter make from $x$? What is left of $e$ then?",
        "Look at the update of LMS. What happens to it when $e$ is large for a reason that is not the room?",
    ],
)

EXERCISES = [descent, nlms_step, too_short, why_the_voice_survives]
