package btjvm;

import java.io.OutputStream;
import java.io.PrintStream;

/** Takes the place of standard output and error, and keeps only a count. */
final class Output extends OutputStream {
    static final PrintStream REAL_ERROR = System.err;
    private static final long FLOOD = 16 << 20;

    private long written;

    static Output silence() {
        Output output = new Output();
        System.setOut(output.new Printer());
        System.setErr(output.new Printer());
        return output;
    }

    /** Counts lines without encoding them, since a mutant may have a test print a stack trace a million times. */
    private final class Printer extends PrintStream {
        Printer() {
            super(Output.this);
        }

        @Override
        public void println(String line) {
            written += String.valueOf(line).length() + 1;
        }

        @Override
        public void println(Object line) {
            println(String.valueOf(line));
        }
    }

    /** Whether an unreasonable amount was written since the last call. */
    boolean wasFlooded() {
        boolean flooded = written > FLOOD;
        written = 0;
        return flooded;
    }

    @Override
    public void write(int oneByte) {
        written++;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        written += length;
    }
}
