// Normal draws from +, -, *, / and sqrt alone, which IEEE 754 fixes to the bit on every machine.
import { drawWords, uniform } from "./philox";

/** ln x for a positive normal x, as e ln 2 + 2 atanh((m - 1) / (m + 1)) with m in (1/sqrt 2, sqrt 2]. */
export function logarithm(x: f64): f64 {
  const bits = reinterpret<u64>(x);
  let exponent = <f64>(<i32>(bits >> 52) - 1023);
  let mantissa = reinterpret<f64>((bits & 0x000fffffffffffff) | 0x3ff0000000000000);
  if (mantissa > 1.4142135623730951) {
    mantissa *= 0.5;
    exponent += 1;
  }
  const s = (mantissa - 1) / (mantissa + 1);
  const z = s * s;
  const tail = 1.0 / 11 + z * (1.0 / 13 + z * (1.0 / 15 + z * (1.0 / 17 + z * (1.0 / 19 + z * (1.0 / 21)))));
  const series = 1 + z * (1.0 / 3 + z * (1.0 / 5 + z * (1.0 / 7 + z * (1.0 / 9 + z * tail))));
  return exponent * 0.6931471805599453 + 2 * s * series;
}

function horner(x: f64, c0: f64, c1: f64, c2: f64, c3: f64, c4: f64, c5: f64, c6: f64, c7: f64): f64 {
  return c0 + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * (c5 + x * (c6 + x * c7))))));
}

/**
 * The inverse normal CDF by Wichura's algorithm AS 241 (PPND16). Its third branch, for p below 1.4e-11, is out of
 * reach of a 32-bit word.
 */
function inverseNormal(p: f64): f64 {
  const q = p - 0.5;
  if (abs(q) <= 0.425) {
    const r = 0.180625 - q * q;
    const top = inline.always(horner(r, 3.3871328727963665, 133.14166789178438, 1971.5909503065513,
      13731.69376550946, 45921.95393154987, 67265.7709270087, 33430.57558358813, 2509.0809287301227));
    const bottom = inline.always(horner(r, 1, 42.31333070160091, 687.1870074920579, 5394.196021424751,
      21213.794301586597, 39307.89580009271, 28729.085735721943, 5226.495278852854));
    return (q * top) / bottom;
  }
  const r = sqrt(-logarithm(min(p, 1 - p))) - 1.6;
  const top = inline.always(horner(r, 1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045,
    1.2704582524523684, 0.2417807251774506, 0.022723844989269184, 0.0007745450142783414));
  const bottom = inline.always(horner(r, 1, 2.053191626637759, 1.6763848301838038, 0.6897673349851,
    0.14810397642748008, 0.015198666563616457, 0.0005475938084995345, 1.0507500716444169e-9));
  return copysign(top / bottom, q);
}

/** Writes a column's first `count` normal draws. `target` has room for `count` rounded up to 4. */
export function drawNormals<T>(seed: f64, stream: u32, column: u32, count: usize, target: usize): void {
  drawWords(seed, stream, 0, column, count, target);
  // Backwards, so that a float64 never overwrites a word still to be read.
  for (let i = count; i-- > 0; ) {
    store<T>(target + i * sizeof<T>(), <T>inline.always(inverseNormal(uniform(load<u32>(target + i * 4)))));
  }
}
