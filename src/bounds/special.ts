// Incomplete gamma and beta functions that keep their relative accuracy far into the tails.

const TINY = 1e-300;
const CONVERGED = 1e-15;

/** Stirling's series, after stepping the argument up to where it is accurate. */
function logGamma(x: number): number {
  let steps = 1;
  for (; x < 15; x++) steps *= x;
  const z = 1 / (x * x);
  const series = (1 / 12 - z * (1 / 360 - z * (1 / 1260 - z * (1 / 1680 - z / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(steps);
}

/** b0 + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method. */
function continuedFraction(first: number, term: (index: number) => [a: number, b: number]): number {
  let value = first || TINY;
  let above = value;
  let below = 0;
  for (let index = 1; index < 1e7; index++) {
    const [a, b] = term(index);
    below = 1 / (b + a * below || TINY);
    above = b + a / above || TINY;
    value *= above * below;
    if (Math.abs(above * below - 1) < CONVERGED) break;
  }
  return value;
}

export interface Tails {
  below: number;
  above: number;
}

/** The chances that a Gamma(a) variable is below and above x. */
export function gammaTails(a: number, x: number): Tails {
  if (x <= 0) return { below: 0, above: 1 };
  const front = Math.exp(a * Math.log(x) - x - logGamma(a));
  if (x < a + 1) {
    let total = 0;
    for (let step = a, term = 1 / a; term > total * CONVERGED; term *= x / ++step) total += term;
    return { below: front * total, above: 1 - front * total };
  }
  const above = front / continuedFraction(x + 1 - a, (i) => [-i * (i - a), x + 1 - a + 2 * i]);
  return { below: 1 - above, above };
}

/** The chances that a Beta(a, b) variable is below and above x. */
export function betaTails(a: number, b: number, x: number): Tails {
  if (x <= 0) return { below: 0, above: 1 };
  if (x >= 1) return { below: 1, above: 0 };
  const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b));
  const tail = (p: number, q: number, at: number): number => {
    const fraction = continuedFraction(1, (index) => {
      const m = Math.floor(index / 2);
      const top = index % 2 ? -(p + m) * (p + q + m) : m * (q - m);
      return [(top * at) / ((p + index - 1) * (p + index)), 1];
    });
    return front / (p * fraction);
  };
  if (x < (a + 1) / (a + b + 2)) {
    const below = tail(a, b, x);
    return { below, above: 1 - below };
  }
  const above = tail(b, a, 1 - x);
  return { below: 1 - above, above };
}
