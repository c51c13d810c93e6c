import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jacoco.core.analysis.Analyzer;
import org.jacoco.core.analysis.IClassCoverage;
import org.jacoco.core.analysis.ICounter;
import org.jacoco.core.data.ExecutionData;
import org.jacoco.core.data.ExecutionDataStore;
import org.jacoco.core.tools.ExecFileLoader;

/**
 * Reads one JaCoCo dump for each test, and prints the figures as JSON.
 *
 * <p>JaCoCo sees the branches of a line, and not those of an {@code if}. They are the same where the line has an
 * {@code if} and just two branches, so only such one-comparison lines count.
 */
final class Figures {
    private static final Pattern IF = Pattern.compile("\\bif\\s*\\(");

    private final Path classes;
    private final Path sources;
    private final Map<String, List<String>> sourceLines = new HashMap<>();
    /** A class with the same probes hit adds nothing a second time. */
    private final Set<String> seen = new HashSet<>();
    private final Set<String> lines = new TreeSet<>();
    private final Set<String> ifs = new TreeSet<>();
    private final Set<String> impure = new TreeSet<>();

    private Figures(Path classes, Path sources) {
        this.classes = classes;
        this.sources = sources;
    }

    /** Takes the dumps, the folder of the main classes, and that of their sources. */
    public static void main(String[] arguments) throws IOException {
        Figures figures = new Figures(Path.of(arguments[1]), Path.of(arguments[2]));
        int tests = 0;
        int empty = 0;
        try (DataInputStream dumps = new DataInputStream(new BufferedInputStream(Files.newInputStream(Path.of(arguments[0]))))) {
            for (int length = dumps.readInt(); length >= 0; length = dumps.readInt()) {
                tests++;
                empty += figures.add(dumps.readNBytes(length)) ? 0 : 1;
            }
        }
        Set<String> pure = new TreeSet<>(figures.ifs);
        pure.removeAll(figures.impure);
        System.out.printf("{\"tests\":%d,\"tests_without_coverage\":%d,\"executed\":%d,\"purely_covered\":%d,\"ifs\":%s,\"lines\":%s}%n",
                tests, empty, figures.ifs.size(), pure.size(), json(figures.ifs), json(figures.lines));
    }

    private static String json(Set<String> places) {
        return places.stream().map(place -> '"' + place + '"').collect(Collectors.joining(",", "[", "]"));
    }

    /** Says whether the test executed any main code. */
    private boolean add(byte[] dump) throws IOException {
        ExecFileLoader loader = new ExecFileLoader();
        loader.load(new ByteArrayInputStream(dump));
        ExecutionDataStore store = loader.getExecutionDataStore();
        boolean covers = false;
        for (ExecutionData data : store.getContents()) {
            Path file = classes.resolve(data.getName() + ".class");
            if (!data.hasHits() || !Files.exists(file)) {
                continue;
            }
            covers = true;
            if (seen.add(data.getName() + Arrays.toString(data.getProbes()).replaceAll("rue|alse|, ", ""))) {
                new Analyzer(store, this::add).analyzeClass(Files.readAllBytes(file), file.toString());
            }
        }
        return covers;
    }

    private void add(IClassCoverage coverage) {
        String file = coverage.getPackageName() + (coverage.getPackageName().isEmpty() ? "" : "/") + coverage.getSourceFileName();
        List<String> text = sourceLines.computeIfAbsent(file, this::read);
        for (int line = Math.max(1, coverage.getFirstLine()); line <= coverage.getLastLine(); line++) {
            ICounter branches = coverage.getLine(line).getBranchCounter();
            if (coverage.getLine(line).getInstructionCounter().getCoveredCount() > 0) {
                lines.add(file + ":" + line);
            }
            if (branches.getTotalCount() == 2 && branches.getCoveredCount() > 0 && line <= text.size() && IF.matcher(text.get(line - 1)).find()) {
                ifs.add(file + ":" + line);
                if (branches.getCoveredCount() == 2) {
                    impure.add(file + ":" + line);
                }
            }
        }
    }

    /** Generated classes have no source here, and so no {@code if}. */
    private List<String> read(String file) {
        try {
            return Files.readAllLines(sources.resolve(file), StandardCharsets.ISO_8859_1);
        } catch (IOException none) {
            return List.of();
        }
    }
}
