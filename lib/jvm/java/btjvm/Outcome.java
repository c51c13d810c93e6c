package btjvm;

import java.util.Locale;

/** In order of weight: a run takes the weightiest outcome of its parts. */
enum Outcome {
    SKIPPED,
    PASSED,
    ABORTED,
    FAILED;

    /** Its name in records. */
    String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
