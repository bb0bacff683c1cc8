package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import java.util.List;

/** The report of the action verify. */
public final class VerifyView {
    private VerifyView() {}

    public static void print(String name, Element reply, Terminal terminal) {
        List<Entry> checks = new Entry(reply).all("", "check").toList();
        terminal.list(
                "There are no checks.", "CHECK RESULT DETAIL", checks.stream().map(VerifyView::row));
        List<String> causes = checks.stream()
                .flatMap(check -> check.optional("cause").stream())
                .toList();
        List<String> untested = checks.stream()
                .filter(check -> check.at("result").equals("cannot-be-tested"))
                .map(check -> check.at("name"))
                .toList();
        if (!causes.isEmpty()) {
            terminal.line(name + " fails: " + String.join(", ", causes) + ".");
        } else if (untested.isEmpty()) {
            terminal.line(name + " passes every check.");
        } else {
            terminal.line(name + " shows no fault, but these are not proved: " + String.join(", ", untested) + ".");
        }
    }

    private static List<String> row(Entry check) {
        return List.of(
                check.at("name"),
                check.at("result").replace('-', ' '),
                check.optional("cause").map(cause -> cause + ": ").orElse("") + check.at("detail"));
    }
}
