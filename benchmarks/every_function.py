"""Every function of the registry at whole, edge and large arguments, against PARI/GP.

    python benchmarks/every_function.py [COUNT [SEED [NAME ...]]]

COUNT calls of each function. It needs ``gp``, which shares no code with mpmath or Arb. Its value
counts if it is the same at two precisions. At a whole parameter, where its formula may have no
value, the limit is taken from arguments that are moved a little.
"""

import random
import subprocess
import sys
from collections import Counter
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext

from tafelwerk.verify import InputError, evaluate
from tafelwerk.verify.formula.functions import builtins

DIGITS = 20
SECONDS = 1  # for gp, at each precision
WHOLE = "0 0 1 1 2 3 4 7 -1 -1 -2 -3"
PLAIN = "1/2 -1/2 3/2 -5/2 1/3 4/3 3/10 -7/10 9/10 17/10 -23/10 31/4"
EDGE = "10^-30 -10^-30 1-10^-30 1+10^-30 -1+10^-30 10^-400 -2+10^-25"
LARGE = "40 -50 90 250 -2001/10 1000 10001/10 -1000 10^4 10^6 -10^6 10^9 10^20"
# The arguments that are not drawn from all of those.
COUNTS = "0 1 1 2 3 10 50 1000 10^6"
SHARES = "0 1 1/2 3/10 9/10 39/40 1/1000 10^-30 1-10^-30 10^-400 499/1000"
SIZES = "1 2 3 1/2 1/3 31/4 1/1000 10^-30 40 250 1000 10001/10 10^4 10^6 10^9"
POOLS = {
    "besseljzero besselyzero": [f"0 {SIZES}", COUNTS, "0 1"],
    "besselj bessely": ["", "", "0 1 2 5"],
    "airyaizero airybizero bernoulli eulernum bernpoly eulerpoly psi polygamma": [COUNTS],
    "gammap gammaq": [SIZES, f"0 {SIZES}"],
    "betareg": [SIZES, SIZES, SHARES],
    "betainc": ["", "", SHARES, SHARES],
    "nquantile tquantile chi2quantile": [SHARES, SIZES],
    "lambertw": [f"-1/10 -3/10 -10^-30 -367879/10^6 {SIZES}", "0 -1"],
}

HELPERS = """
H = hypergeom; rg(x) = if(x <= 0 && x == round(x), 0, 1/gamma(x));
D = (() -> Pi/180); sp(x) = if(x == round(x), 0, sin(Pi*(x % 2))); cp(x) = sp(x + 1/2);
whole(n) = type(n) == "t_INT";
lower(a, x) = if(x == 0 && a > 0, 0, x^a/a*exp(-x)*H([1], [a + 1], x));
P(a, x) = if(x == 0, 0, x < a, incgamc(a, x)/gamma(a), 1 - Q(a, x));
Q(a, x) = if(x == 0, 1, x < a, 1 - P(a, x), incgam(a, x)/gamma(a));
Be(a, b) = gamma(a)*gamma(b)*rg(a + b);
B(a, b, x) = if(x == 0 && a > 0, 0, x == 1 && b > 0, Be(a, b), x^a/a*H([a, 1 - b], [a + 1], x));
Ib(a, b, x) = if(x*(a + b) > a, 1 - Ib(b, a, 1 - x), x^a*(1 - x)^b/a/Be(a, b)*H([a+b,1],[a+1],x));
Erf(x) = if(abs(x) < 1, 2*x/sqrt(Pi)*H([1/2], [3/2], -x^2), 1 - erfc(x));
near(f) = OURS*solve(t = 1 - 1/10^10, 1 + 1/10^10, f(OURS*t));
der(f, n, x, k) = sum(j = 0, k, (-1)^j*binomial(k, j)*f(n - k + 2*j, x))/2^k;
Ei(x) = real(-eint1(-x));
at2(y, x) = if(x || y, arg(x + I*y), 0);
RF(x, y, z) = {my(l); while(abs(x - y) + abs(y - z) > abs(x)/2^(getlocalbitprec()/2),
  l = sqrt(x)*sqrt(y) + sqrt(y)*sqrt(z) + sqrt(z)*sqrt(x); [x, y, z] = [x + l, y + l, z + l]/4);
  1/sqrt((x + y + z)/3)};
turns(f, p) = {my(k = round(p/Pi));
  intnum(t = 0, p - k*Pi, f(sin(t)^2)) + if(k, 2*k*intnum(t = 0, Pi/2, f(sin(t)^2)))};
EF(p, m) = {my(k = round(p/Pi), s = sin(p - k*Pi));
  s*RF(1 - s^2, 1 - m*s^2, 1) + if(k, 2*k*ellK(sqrt(m)))};
am(u, m) = {my(a = 1, b = sqrt(1 - m), L = List(), p); if(m == 1, return(atan(sinh(u))));
  while(abs(a - b) > a/2^(getlocalbitprec() - 9), listput(L, (a - b)/(a + b));
    [a, b] = [(a + b)/2, sqrt(a*b)]);
  p = 2^#L*a*u; forstep(j = #L, 1, -1, p = (p + asin(L[j]*sin(p)))/2); p};
jac(u, m) = {my(p, v); if(m > 1, v = jac(u*sqrt(m), 1/m); [v[1]/sqrt(m), v[3], v[2]],
  p = am(u, m); [sin(p), cos(p), sqrt(cos(p)^2 + (1 - m)*sin(p)^2)])};
be(n, x) = if(x < 0 && !whole(n), I, besselj(n, x*exp(3*Pi*I/4)));
ke(n, x) = if(x < 0, error(), exp(-n*Pi*I/2)*besselk(n, x*exp(Pi*I/4)));
st(n, x, s) = (x/2)^(n + 1)*2/sqrt(Pi)/gamma(n + 3/2)*H([1], [3/2, n + 3/2], s*x^2/4);
U(a, x) = {sqrt(Pi)*2^(-a/2 - 1/4)*exp(-x^2/4)*(H([a/2 + 1/4], [1/2], x^2/2)*rg(a/2 + 3/4)
  - sqrt(2)*x*H([a/2 + 3/4], [3/2], x^2/2)*rg(a/2 + 1/4))};
W(a, x) = {my(g = sqrt(abs(gamma(1/4 + I*a/2)/gamma(3/4 + I*a/2))));
  real(exp(-I*x^2/4)*(2^(-3/4)*g*H([1/4 - I*a/2], [1/2], I*x^2/2)
  - 2^(-1/4)/g*x*H([3/4 - I*a/2], [3/2], I*x^2/2)))};
LP(n, m, x) = (1 + x)^(m/2)/(1 - x)^(m/2)/gamma(1 - m)*H([-n, n + 1], [1 - m], (1 - x)/2);
rise(x, n) = if(whole(n) && n >= 0 && n < 10^4, prod(k = 0, n - 1, x + k), gamma(x + n)*rg(x));
bin(x, n) = if(whole(n) && n >= 0 && n < 10^4, binomial(x, n), gamma(x+1)*rg(n+1)*rg(x-n+1));
Gg(n, a, x) = {if(whole(n) && n >= 0,
  sum(k = 0, n\\2, (-1)^k*rise(a, n - k)/k!/(n - 2*k)!*(2*x)^(n - 2*k)),
  rise(2*a, n)*rg(n + 1)*H([-n, n + 2*a], [a + 1/2], (1 - x)/2))};
Hc(v, c, x) = if(whole(c) && c <= 0 && #select(a -> a == c, v), I, H(v, [c], x));
En(n, x) = if(!x && n > 1, 1/(n - 1), x^(n - 1)*incgam(1 - n, x));
La(n, a, x) = if(whole(n) && n >= 0, pollaguerre(n, a, x), bin(n + a, n)*H([-n], [a + 1], x));
Li(s, x) = if(whole(s), polylog(s, x), x*lerchphi(x, s, 1));
"""
# In the arguments a, b, c and d. With several forms, the last is for the most arguments.
GP = {
    **{name: f"{name}(a)" for name in ("sqrt", "exp", "expm1", "log1p", "sin", "cos", "tan")},
    **{name: f"{name}(a)" for name in ("sinc", "asin", "acos", "atan", "sinh", "cosh", "tanh")},
    **{name: f"{name}(a)" for name in ("asinh", "acosh", "atanh", "floor", "ceil", "sign")},
    **{name: f"{name}(a)" for name in ("frac", "abs", "gamma", "erfc")},
    **dict(
        line.split(None, 1)
        for line in """cbrt sign(a)*abs(a)^(1/3) ; ln log(a) ; log10 log(a)/log(10)
log2 log(a)/log(2) ; lambertw lambertw(a) | lambertw(a, b) ; hypot sqrt(a^2 + b^2) ; power (1.*a)^b
root (1.*a)^(1/b) ; cot 1/tan(a) ; sec 1/cos(a) ; csc 1/sin(a) ; sind sp(a/180) ; cosd cp(a/180)
tand sp(a/180)/cp(a/180) ; cotd cp(a/180)/sp(a/180) ; secd 1/cp(a/180) ; cscd 1/sp(a/180)
sinpi sp(a) ; cospi cp(a) ; radians a*D() ; degrees a/D() ; asind asin(a)/D() ; acosd acos(a)/D()
atand atan(a)/D() ; acot if(a, atan(1/a), Pi/2) ; acotd if(a, atan(1/a)/D(), 90) ; asec acos(1/a)
asecd acos(1/a)/D() ; acsc asin(1/a) ; acscd asin(1/a)/D() ; atan2 at2(a, b) ; atan2d at2(a, b)/D()
coth 1/tanh(a) ; sech 1/cosh(a) ; csch 1/sinh(a) ; acoth atanh(1/a) ; asech acosh(1/a)
acsch asinh(1/a) ; gd atan(sinh(a)) ; nint if(frac(a) == 1/2, 2*round(a/2), round(a))
mod a - b*floor(a/b) ; fmod a - b*floor(a/b) ; fabs abs(a) ; min min(a, b) ; max max(a, b)
rgamma rg(a) ; loggamma if(a > 0, lngamma(a), I) ; digamma psi(a) ; factorial gamma(a + 1)
fac gamma(a + 1) ; fac2 2^(a/2)*(Pi/2)^((cp(a) - 1)/4)*gamma(a/2 + 1) ; harmonic psi(a + 1) + Euler
psi if(a, (-1)^(a + 1)*gamma(a + 1)*zetahurwitz(a + 1, b), psi(b))
polygamma if(a, (-1)^(a + 1)*gamma(a + 1)*zetahurwitz(a + 1, b), psi(b))
binomial bin(a, b) ; beta Be(a, b) ; rf rise(a, b) ; ff rise(a - b + 1, b)
gammainc if(!b && a > 0, gamma(a), incgam(a, b)) | lower(a, c) - lower(a, b)
betainc Be(a, b) | if(b > 0, Be(a, b) - B(a, b, c), I) | B(a, b, d) - B(a, b, c)
erf Erf(a) ; erfi 2*a/sqrt(Pi)*H([1/2], [3/2], a^2) ; erfinv if(a, near(t -> Erf(t) - a))
ei Ei(a) ; e1 if(a < 0, I, eint1(a)) ; expint if(b < 0 && (a > 0 || !whole(a)), I, En(a, b))
li if(a < 0, I, a, Ei(log(a))) ; si a*H([1/2], [3/2, 3/2], -a^2/4)
ci if(a < 0, I, -real(eint1(I*a))) ; shi (Ei(a) - Ei(-a))/2 ; chi if(a < 0, I, (Ei(a) + Ei(-a))/2)
fresnels imag((1 + I)/2*Erf((1 - I)*sqrt(Pi)*a/2)) ; fresnelc real((1+I)/2*Erf((1-I)*sqrt(Pi)*a/2))
ellipk Pi/2/agm(1, sqrt(1 - a)) ; ellipf EF(a, b)
ellipe Pi/2*H([-1/2, 1/2], [1], a) | turns(s -> sqrt(1 - b*s), a)
ellippi turns(s -> 1/(1 - a*s)/sqrt(1 - b*s), Pi/2) | turns(s -> 1/(1 - a*s)/sqrt(1 - c*s), b)
agm agm(a, 1) | agm(a, b) ; sn jac(a, b)[1] ; cn jac(a, b)[2] ; dn jac(a, b)[3]
j0 besselj(0, a) ; j1 besselj(1, a) ; besselj besselj(a, b) | der(besselj, a, b, c)
bessely bessely(a, b) | der(bessely, a, b, c) ; besseli besseli(a, b)
besselk if(b < 0, I, besselk(a, b))
besseljzero besseljzero(a, b) | if(c, near(t -> der(besselj, a, t, 1)), besseljzero(a, b))
besselyzero besselyzero(a, b) | if(c, near(t -> der(bessely, a, t, 1)), besselyzero(a, b))
struveh st(a, b, -1) ; struvel st(a, b, 1) ; ber if(be(a, b) == I, I, real(be(a, b)))
bei if(be(a, b) == I, I, imag(be(a, b))) ; ker real(ke(a, b)) ; kei imag(ke(a, b))
airyai airy(a)[1] ; airybi airy(a)[2] ; airyaizero near(t -> airy(t)[1])
airybizero near(t -> airy(t)[2]) ; pcfd U(-a - 1/2, b) ; pcfu U(a, b)
pcfv gamma(a + 1/2)/Pi*(sp(a)*U(a, b) + U(a, -b)) ; pcfw W(a, b)
legendre H([-a, a + 1], [1], (1 - b)/2) ; legenp LP(a, b, c)
legenq Pi/2/sp(b)*(cp(b)*LP(a, b, c) - gamma(a + b + 1)/gamma(a - b + 1)*LP(a, -b, c))
chebyt cos(a*acos(b)) ; chebyu (a + 1)*H([-a, a + 2], [3/2], (1 - b)/2)
hermite 2^(a/2)*exp(b^2/2)*U(-a - 1/2, sqrt(2)*b) ; laguerre La(a, b, c)
gegenbauer Gg(a, b, c)
jacobi bin(a + b, a)*H([-a, a + b + c + 1], [b + 1], (1 - d)/2)
hyp0f1 if(whole(a) && a <= 0, I, H([], [a], b)) ; hyperu hyperu(a, b, c)
hyp1f1 Hc([a], b, c) ; hyp2f1 Hc([a, b], c, d)
zeta zeta(a) | zetahurwitz(a, b) ; altzeta if(a == 1, log(2), (1 - 2.^(1 - a))*zeta(a))
polylog Li(a, b) ; clsin imag(Li(a, exp(I*b))) ; clcos real(Li(a, exp(I*b)))
bernoulli bernreal(a) ; eulernum eulerreal(a) ; bernpoly subst(bernpol(a), 'x, b)
eulerpoly subst(eulerpol(a), 'x, b) ; fib my(g = ((1 + sqrt(5))/2)^a); (g - cp(a)/g)/sqrt(5)
ncdf erfc(-a/sqrt(2))/2 | erfc((b - a)/sqrt(2))/2 | erfc((b - a)/c/sqrt(2))/2
npdf exp(-a^2/2)/sqrt(2*Pi) | exp(-(a - b)^2/2)/sqrt(2*Pi) | exp(-((a - b)/c)^2/2)/c/sqrt(2*Pi)
gammap P(a, b) ; gammaq Q(a, b) ; betareg if(c == 0 || c == 1, c, Ib(a, b, c))
nquantile if(a != 1/2, near(t -> erfc(-t/sqrt(2))/2/a - 1))
tquantile if(a != 1/2, near(t -> Ib(b/2, 1/2, b/(b + t^2))/2/min(a, 1 - a) - 1))
chi2quantile if(a, near(t -> P(b/2, t/2)/a - 1))""".replace(" ; ", "\n").splitlines()
    ),
}


def in_gp(name: str, arguments: list[str], ours: str) -> Decimal | None:
    """None unless gp gives one real value, in time."""
    least = sum(word[-1] not in "?." for word in builtins()[name].parameters.split())
    form = GP[name].split(" | ")[len(arguments) - least]
    names = ", ".join("abcd"[: len(arguments)])
    script = f"""{HELPERS}
f({names}) = {form};
at(n, h) = {{localprec(n); OURS = bitprecision({ours}*1., 4*n);
  alarm({SECONDS}, call(f, [{", ".join(arguments)}] + h[1..{len(arguments)}]))}};
same(u, v) = abs(u - v) <= abs(v)/10^30 && (type(v) != "t_REAL" || u*v != 0);
pair(g, h, n) = {{my(u = at(150, g), v = at(500, h));
  if(type(u) != "t_ERROR" && type(v) != "t_ERROR" && same(u, v) && abs(imag(v)) <= abs(v)/10^n,
    print(real(v)*1.))}};
iferr(pair([0,0,0,0], [0,0,0,0], 450), e, pair([7,3,17,41]/10^70, [-5,19,2,-11]/10^90, 80));
"""
    command = ["gp", "-q", "-f", "-s", "200M", "-D", "realprecision=60"]
    printed = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    try:
        return Decimal(printed.stdout.replace(" ", ""))
    except ArithmeticError:
        return None


def drawn(name: str, chance: random.Random) -> list[str]:
    words = builtins()[name].parameters.removesuffix(" ...").split()
    count = chance.randint(sum(word[-1] != "?" for word in words), len(words))
    own = next((pools for names, pools in POOLS.items() if name in names.split()), [])
    pools = [*own, *[""] * count][:count]
    usual = [WHOLE, WHOLE, PLAIN, PLAIN, EDGE, LARGE]
    return [chance.choice((pool or chance.choice(usual)).split()) for pool in pools]


def compare(name: str, arguments: list[str]) -> tuple[str, str]:
    """What came of one call, and what to print about it."""
    try:
        result = evaluate(f"{name}({', '.join(arguments)})", digits=DIGITS)
    except InputError as error:
        why = str(error).partition(": ")[2]
        true = None if "near(" in GP[name] else in_gp(name, arguments, "0")
        if "passes 10^" in why:
            return "too large", ""
        if true is not None:
            return "refused, and gp has a value", f"{why}; gp has {true:.10g}"
        if any(words in why for words in ("pole", "no real", "by zero", "needs a whole")):
            return "no value", ""
        return "refused, and gp has none", why
    kind = "proved" if result.proved else "estimated"
    if (true := in_gp(name, arguments, result.value or "")) is None:
        return f"{kind}, and gp has no value", "" if result.proved else f"{result.value}"
    ours = Decimal(result.value or "")
    if abs(ours - true) <= Decimal("0.5000001").scaleb(true.adjusted() + 1 - DIGITS) * bool(true):
        return f"{kind}, and right", ""
    return "WRONG", f"{kind} {ours}, and gp has {true:.25g}"


def run(count: int, seed: int, names: list[str]) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for name in names or builtins():
        chance = random.Random(f"{seed}/{name}")
        for arguments in dict.fromkeys(tuple(drawn(name, chance)) for _ in range(count)):
            with localcontext(prec=70, Emax=MAX_EMAX, Emin=MIN_EMIN):
                outcome, remark = compare(name, list(arguments))
            outcomes[outcome] += 1
            if remark:
                print(f"{name}({', '.join(arguments)}): {outcome}: {remark}", flush=True)
    return outcomes


if __name__ == "__main__":
    given = [int(word) for word in sys.argv[1:3]]
    for outcome, times in run(*given, *(10, 1)[len(given) :], sys.argv[3:]).most_common():
        print(f"{times:8,}  {outcome}")
