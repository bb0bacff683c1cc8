package io.vccvd.tests.released;

import static java.util.stream.Collectors.joining;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What one interface offers. As text, each line is a subject, such as a method or a YANG path, and its facts, with tabs
 * between them. A fact that begins with "needs" is a demand on the user: a later release may drop or loosen it, but
 * not add one. Any other fact is a promise: a later release may add one, but not drop it.
 */
final class Inventory {
    private static final String DEMAND = "needs ";

    /** Begins the demand that another subject is absent. */
    static final String WITHOUT = "the absence of ";

    private static final Pattern RANGES = Pattern.compile("(.* in) (-?[0-9][-0-9.|]*)");

    private final SortedMap<String, Set<String>> subjects = new TreeMap<>();

    static Inventory parse(String text) {
        Inventory inventory = new Inventory();
        text.lines()
                .map(line -> List.of(line.split("\t", -1)))
                .forEach(fields -> inventory.factsOf(fields.getFirst()).addAll(fields.subList(1, fields.size())));
        return inventory;
    }

    void promise(String subject, String fact) {
        factsOf(subject).add(fact.replaceAll("\\s+", " "));
    }

    void demand(String subject, String fact) {
        promise(subject, DEMAND + fact);
    }

    private Set<String> factsOf(String subject) {
        return subjects.computeIfAbsent(subject, _ -> new LinkedHashSet<>());
    }

    List<String> subjectsWith(String fact) {
        return subjects.keySet().stream()
                .filter(subject -> subjects.get(subject).contains(fact))
                .toList();
    }

    /** The ways in which a later inventory lets down a user of this one. */
    List<String> brokenBy(Inventory later) {
        List<String> breaks = new ArrayList<>();
        subjects.forEach((subject, before) -> {
            Set<String> after = later.subjects.get(subject);
            if (after == null) {
                breaks.add(subject + ": gone");
                return;
            }
            before.stream()
                    .filter(fact -> !fact.startsWith(DEMAND) && !after.contains(fact))
                    .forEach(fact -> breaks.add(subject + ": no longer " + fact));
            after.stream()
                    .filter(fact -> fact.startsWith(DEMAND) && !rulesOutOnlyWhatIsNew(fact))
                    .filter(fact -> before.stream().noneMatch(old -> implies(old, fact)))
                    .forEach(fact -> breaks.add(subject + ": now " + fact));
        });
        return breaks;
    }

    private boolean rulesOutOnlyWhatIsNew(String demand) {
        return demand.startsWith(DEMAND + WITHOUT)
                && !subjects.containsKey(demand.substring((DEMAND + WITHOUT).length()));
    }

    /** Whether all that met the old demand meets the new: it has gained an alternative, or its ranges have grown. */
    private static boolean implies(String old, String demand) {
        Matcher narrow = RANGES.matcher(old);
        Matcher wide = RANGES.matcher(demand);
        if (narrow.matches() && wide.matches()) {
            return narrow.group(1).equals(wide.group(1))
                    && ranges(narrow).allMatch(part -> ranges(wide).anyMatch(whole -> covers(whole, part)));
        }
        return demand.equals(old)
                || (old.startsWith(DEMAND + "that ") && demand.startsWith(old + " or "))
                || (old.startsWith(DEMAND + "a match of ") && demand.startsWith(old + "|"));
    }

    private static Stream<List<BigInteger>> ranges(Matcher demand) {
        return Stream.of(demand.group(2).split("\\|", -1))
                .map(range -> Stream.of(range.split("\\.\\.", -1))
                        .map(BigInteger::new)
                        .toList());
    }

    private static boolean covers(List<BigInteger> whole, List<BigInteger> part) {
        return whole.getFirst().compareTo(part.getFirst()) <= 0
                && whole.getLast().compareTo(part.getLast()) >= 0;
    }

    @Override
    public String toString() {
        return subjects.entrySet().stream()
                .map(entry -> entry.getKey() + "\t" + String.join("\t", entry.getValue()) + "\n")
                .collect(joining());
    }
}
