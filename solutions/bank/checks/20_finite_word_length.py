"""More problems for lesson 20, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_biquads",
        title="Why biquads survive rounding",
        points=4,
        answer=Written(
            "The poles are the roots of the stored denominator, so rounding its coefficients moves them, and those of"
            " a narrow filter are already close to the unit circle. A pole's sensitivity to a coefficient is "
            "inversely proportional to the product of its distances to the other roots of the same polynomial. In the"
            " direct form all ten poles share one polynomial, and they lie in two tight clusters, so that product is "
            "tiny and a small error throws a pole out of the circle. In a cascade each polynomial has only one pole "
            "and its conjugate. Their one distance is not small, so the poles move about as little as the "
            "coefficients do.",
            rubric={
                "Says that rounding the denominator moves the poles, and that one may cross the unit circle": 1,
                "Says that a pole's sensitivity grows as its distances to the other poles of its polynomial shrink": 1,
                "Says that a narrow filter's poles are clustered, and all in one polynomial in the direct form": 1,
                "Says that in a biquad only the distance to the conjugate counts": 1,
            },
        ),
        hints=[
            "The chip stores coefficients, not poles. How are the two related?",
            "What stands below the line in the sensitivity formula? Which poles appear there in each form?",
        ],
    ),
]
