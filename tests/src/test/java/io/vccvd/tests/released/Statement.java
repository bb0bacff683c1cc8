package io.vccvd.tests.released;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A YANG statement, as yanglint prints it: without comments, single quotes or joined strings. */
record Statement(String keyword, String argument, List<Statement> body) {
    private static final Pattern TOKEN = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|[{};]|[^\\s{};]+");

    static List<Statement> parse(String text) {
        return block(TOKEN.matcher(text).results().map(MatchResult::group).iterator());
    }

    private static List<Statement> block(Iterator<String> tokens) {
        List<Statement> statements = new ArrayList<>();
        List<String> words = new ArrayList<>();
        while (tokens.hasNext()) {
            String token = tokens.next();
            if (token.equals("}")) {
                break;
            } else if (token.equals("{") || token.equals(";")) {
                String keyword = words.removeFirst();
                statements.add(
                        new Statement(keyword, String.join(" ", words), token.equals("{") ? block(tokens) : List.of()));
                words.clear();
            } else {
                words.add(token.replaceAll("^\"|\"$", "").replaceAll("\\\\([\\\\\"])", "$1"));
            }
        }
        return statements;
    }

    Stream<Statement> all(String... keywords) {
        return body.stream().filter(statement -> List.of(keywords).contains(statement.keyword));
    }

    Optional<String> value(String name) {
        return all(name).map(Statement::argument).findFirst();
    }

    boolean has(String name, String value) {
        return value(name).equals(Optional.of(value));
    }
}
