"""Each enclosure holds mpmath's value, which is computed by other code and mostly another route."""

from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from tafelwerk.reference.precision import real
from tafelwerk.reference.roots import to_ball
from tafelwerk.verify import InputError, evaluate, vectors
from tafelwerk.verify.formula import flatten
from tafelwerk.verify.formula.functions import lookup, reference_functions
from tafelwerk.verify.formula.values import ball_of


def between(low, high):
    """Thirds of thousandths that are no round numbers, so that nothing vanishes by chance."""
    return st.integers(1, 999).map(
        lambda k: (
            Fraction(str(low))
            + (Fraction(str(high)) - Fraction(str(low))) * (k + Fraction(1, 7)) / 1001
        )
    )


def group(*parts):
    return st.tuples(*parts)


ANGLE, TILT, E, SIZE = between(-400, 400), between(0, 180), between(0, 0.95), between(0.5, 3)
SMALL, ANY, INDEX = between(-0.1, 0.1), between(-3, 3), st.integers(0, 6)
CONIC = st.one_of(
    E,
    st.just(1),
    between(1, 9),
    st.sampled_from([1 - Fraction(1, 10**40), 1 + Fraction(1, 10**40)]),
)
VECTOR, FRAME = group(SIZE, ANY, ANY), group(TILT, ANGLE, ANGLE, ANY, ANY, ANY, ANY)
SUN, ORBIT = group(SIZE, ANY, ANGLE, TILT, ANGLE, SMALL, SMALL), group(SIZE, E, between(20, 90))
ELEMENTS, ARC = group(*[SMALL] * 5, ANGLE), (SIZE, SIZE, between(1, 170), between(0.05, 3))
TERM = group(ANY, *[st.integers(-3, 3)] * 6, st.integers(0, 2), st.integers(0, 2))
SERIES = group(TERM, TERM, TERM), group(*[ANGLE] * 6), between(0, 0.5)
DOMAINS = {
    "kepler.eccentric_anomaly": (ANGLE, E),
    "kepler.hyperbolic_anomaly": (ANGLE, between(1, 9)),
    "kepler.parabolic_anomaly": (ANGLE,),
    "kepler.true_anomaly": (ANGLE, CONIC),
    "kepler.mean_anomaly": (between(-1.5, 1.5), CONIC),
    "kepler.place": (ANGLE, SIZE, CONIC, SIZE),
    "grunert.axes": (ANGLE, TILT, TILT),
    "grunert.cosines": (ANGLE, TILT, TILT) * 2,
    "grunert.axis_angle": (ANGLE, TILT),
    "grunert.line_distance": (*[ANY] * 3, SIZE, SMALL, ANY, *[ANY] * 3, SMALL, SIZE, ANY),
    "klinkerfues.sector_ratio": ARC,
    "klinkerfues.sector_ratio_hansen": ARC,
    "klinkerfues.sector_ratio_encke": (SIZE, SIZE, between(1, 40), between(0.05, 0.5)),
    "klinkerfues.elements": (
        *(between(2.4, 2.5), between(25, 30), ANY, between(2.55, 2.6), between(47, 50)),
        *(between(80, 85), ANGLE, TILT, ANGLE),
    ),
    "klinkerfues.place": (SIZE, E, TILT, ANGLE, ANGLE, ANGLE, ANGLE, ANGLE, SIZE),
    "sappho.centre": (E, ANGLE),
    "sappho.free_part": (SIZE, ANGLE, SMALL, ANGLE, TILT),
    "sappho.ellipse": (between(0.9, 1.2), SMALL, between(-0.001, 0.001), between(-0.001, 0.001)),
    "sappho.expand_sines": SERIES,
    "sappho.expand_cosines": SERIES,
    "oppolzer.J": (st.integers(-6, 6), INDEX, E),
    "oppolzer.G": (st.integers(-6, 6), E),
    "oppolzer.V": (st.integers(-6, 9), INDEX, E),
    "oppolzer.D": (INDEX, INDEX, E),
    "oppolzer.E": (st.integers(-3, 5), INDEX, between(0, 0.6)),
    "oppolzer.J_series": (INDEX,) * 3,
    "oppolzer.G_series": (INDEX,) * 2,
    "oppolzer.V_series": (INDEX,) * 3,
    "oppolzer.D_series": (INDEX,) * 3,
    "oppolzer.E_series": (INDEX,) * 3,
    "oppolzer.W_coefficients": (INDEX,),
    "oppolzer.W_term": (INDEX, E, ANY),
    "oppolzer.W": (VECTOR, group(between(5, 9), ANY, ANY), SIZE),
    "oppolzer.direction_cosines": (TILT, ANGLE, ANGLE),
    "oppolzer.sun_fixed": (SUN,),
    "oppolzer.sun_moving": (FRAME, SUN),
    "oppolzer.forces": (FRAME, VECTOR, VECTOR, group(between(5, 9), ANY, ANY), SIZE, SIZE, SMALL),
    "oppolzer.proportional": (ORBIT, FRAME, ELEMENTS),
    "oppolzer.state": (ORBIT, FRAME, ELEMENTS),
    "oppolzer.rates": (ORBIT, FRAME, ELEMENTS, VECTOR),
    "oppolzer.elements": (ORBIT, FRAME, group(SIZE, SMALL, ANY), group(SMALL, SIZE, ANY)),
}


def balls(x):
    return tuple(map(balls, x)) if type(x) is tuple else ball_of(Fraction(x))


@pytest.mark.parametrize("name", DOMAINS)
@settings(max_examples=10)
@given(st.data())
def test_an_enclosure_is_narrow_and_holds_the_value(name, data):
    function, arguments = lookup(name), data.draw(st.tuples(*DOMAINS[name]))
    with ctx.workprec(400), mp.workprec(400):
        found = flatten(function.ball(*balls(arguments), sines=()))
    with ctx.workprec(700), mp.workprec(600):
        true = flatten(function.call(*arguments))
        assert found.keys() == true.keys()
        for path, ball in found.items():
            value = to_ball(real(true[path]))
            assert ball.overlaps(value + arb(0, 2.0**-550)), path
            assert ball.rad() < (1 + abs(value)) * 2.0**-170, path


def test_what_has_no_enclosure_is_an_iteration():
    assert {name for name in reference_functions() if not lookup(name).ball} == {
        *("encke.criterion", "grunert.closest", "grunert.distances", "grunert.moid"),
        *("klinkerfues.final_equations", "klinkerfues.hypothesis", "klinkerfues.orbit_middle"),
        *("klinkerfues.orbit_outer", "oppolzer.lunar_motions", "sappho.gamma"),
    }


def test_a_wide_argument_gives_a_ball_that_holds_every_root():
    found = lookup("kepler.eccentric_anomaly").ball(arb(1, 0.01), arb(0.5, 0.01), sines=())
    for mean, e in ("0.99", "0.49"), ("1.01", "0.51"):
        root = mp.findroot(lambda x, mean=mean, e=e: x - mp.mpf(e) * mp.sin(x) - mp.mpf(mean), 1)
        assert found.contains(to_ball(root))


@pytest.mark.parametrize(
    "formula",
    [
        "kepler.eccentric_anomaly(0, 0.5)",
        "kepler.eccentric_anomaly(1e-300, 1 - 1e-70)",
        "kepler.eccentric_anomaly(1e40, 0.9)",
        "kepler.hyperbolic_anomaly(1e300, 1 + 1e-30)",
        "kepler.true_anomaly(2, 1)",
        "kepler.place(0, 0.3, 1.5)",
    ],
)
def test_keplers_equation_is_proved_at_the_edges(formula):
    assert evaluate(formula, digits=60).proved


@pytest.mark.parametrize(
    "formula",
    ["kepler.eccentric_anomaly(1, 1)", "kepler.mean_anomaly(3, 2)", "oppolzer.G(0.5, 0.1)"],
)
def test_outside_the_domain_the_function_itself_gives_the_reason(formula):
    with pytest.raises(InputError, match=r"eccentricity|does not reach|whole numbers"):
        evaluate(formula)


def test_a_kepler_set_is_proved():
    assert vectors("kepler/true-anomaly", count=24).about["proved"] == "24 of 24 rows"
