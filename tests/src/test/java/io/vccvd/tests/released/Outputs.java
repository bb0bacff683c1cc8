package io.vccvd.tests.released;

import io.vccvd.tests.lab.Host;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The shape of what vccvd prints for programs. */
final class Outputs {
    private static final Pattern TYPE = Pattern.compile("# TYPE (\\S+) (\\S+)");
    private static final Pattern SAMPLE = Pattern.compile("(\\w+)\\{(.*)} .*");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"((?:[^\"\\\\]|\\\\.)*)\"");

    /** The labels whose values are the user's, or the release's. */
    private static final Set<String> OPEN = Set.of("version", "pseudowire", "lsp", "peer", "pw_id");

    private Outputs() {}

    /** Each family's type, its labels, and the words that they take. */
    static Inventory metrics(String exposition) {
        Inventory inventory = new Inventory();
        exposition.lines().forEach(line -> {
            Matcher type = TYPE.matcher(line);
            Matcher sample = SAMPLE.matcher(line);
            if (type.matches()) {
                inventory.promise(type.group(1), type.group(2));
            } else if (sample.matches()) {
                LABEL.matcher(sample.group(2))
                        .results()
                        .forEach(label -> inventory.promise(
                                sample.group(1),
                                label.group(1) + "=" + (OPEN.contains(label.group(1)) ? "*" : label.group(2))));
            } else if (!line.startsWith("#")) {
                inventory.promise(line.split(" ", 2)[0], "one series");
            }
        });
        return inventory;
    }

    /** The path of each key, and the type of its value, in what each command printed. */
    static Inventory json(Host host, Map<String, String> printed) {
        return Inventory.parse(host.must(
                Host.PYTHON,
                Host.script("json_keys.py"),
                printed.entrySet().stream()
                        .map(output -> output.getKey() + "=" + host.lab().file("output.json", output.getValue()))
                        .toList()));
    }
}
