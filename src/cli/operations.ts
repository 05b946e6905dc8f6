// All that the commands load once they run: the library, the three operations it does not export, and the verdicts.
export { exportMatrix, info } from "../api/inspect.js";
export { reduceOrPlan } from "../api/reduce.js";
export { fit, redraw, reduce, verify } from "../index.js";
export { runSearch, showVerdict } from "./verdict.js";
