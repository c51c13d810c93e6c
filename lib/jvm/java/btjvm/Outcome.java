package btjvm;

/** In order of weight: a run takes the weightiest outcome of its parts. */
enum Outcome {
    SKIPPED,
    PASSED,
    ABORTED,
    FAILED
}
