package bt.maven;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads the tests out of Surefire's XML reports. */
final class SurefireReports extends DefaultHandler {
    /** Under JUnit 3.8, an old Surefire gives this class of our runtime for a fragment that has no method of its own. */
    private static final String STAND_IN = ".TestCaseReport$Name";

    private final List<Map<String, Object>> tests = new ArrayList<>();
    private Map<String, Object> test;
    private String suite = "";

    private SurefireReports() {}

    /** The reports in a folder, each with the time when it was written. */
    static Map<File, Long> in(File folder) {
        Map<File, Long> reports = new TreeMap<>();
        File[] files = folder.listFiles();
        for (File file : files == null ? new File[0] : files) {
            if (file.isDirectory()) {
                reports.putAll(in(file));
            } else if (file.getName().startsWith("TEST-") && file.getName().endsWith(".xml")) {
                reports.put(file, file.lastModified());
            }
        }
        return reports;
    }

    /** The names, outcome and failure of each test. A report that is cut short gives those before the cut. */
    static List<Map<String, Object>> tests(File report) {
        SurefireReports reader = new SurefireReports();
        try {
            SAXParserFactory.newInstance().newSAXParser().parse(report, reader);
            return reader.tests;
        } catch (IOException | ParserConfigurationException | SAXException cutShort) {
            return reader.tests;
        }
    }

    @Override
    public void startElement(String uri, String localName, String element, Attributes attributes) {
        if (element.equals("testsuite")) {
            suite = text(attributes, "name");
        } else if (element.equals("testcase")) {
            String owner = text(attributes, "classname");
            test = new TreeMap<>();
            test.put("class", owner.endsWith(STAND_IN) ? suite : owner);
            test.put("suite", suite);
            test.put("name", text(attributes, "name"));
            test.put("outcome", "passed");
        } else if (test != null && Arrays.asList("failure", "error").contains(element)) {
            String type = text(attributes, "type").split("[:\\s]", 2)[0];
            test.put("outcome", "failed");
            test.put("failure", type + ": " + text(attributes, "message"));
        } else if (test != null && element.equals("skipped")) {
            test.replace("outcome", "passed", "skipped");
        }
    }

    @Override
    public void endElement(String uri, String localName, String element) {
        if (element.equals("testcase")) {
            tests.add(test);
            test = null;
        }
    }

    private static String text(Attributes attributes, String name) {
        String value = attributes.getValue(name);
        return value == null ? "" : value;
    }
}
