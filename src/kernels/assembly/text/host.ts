/** JavaScript's own reading of a decimal number, for the rare ones that 128 bits cannot settle. */
export declare function parseOnHost(start: usize, end: usize): f64;
