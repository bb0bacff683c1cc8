package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the name that a mistyped one was probably meant to be. */
public final class Spelling {
    private static final int LONGEST = 80;

    private Spelling() {}

    /** {@code ; did you mean "x"?}, or nothing if no candidate is close. */
    public static String suggestion(String typed, Stream<String> candidates) {
        if (typed.length() > LONGEST) {
            return "";
        }
        String plain = typed.toLowerCase(Locale.ROOT).replace('_', '-');
        return candidates
                .map(candidate -> Map.entry(candidate, distance(plain, candidate.toLowerCase(Locale.ROOT))))
                .filter(entry -> entry.getValue() <= Math.max(2, typed.length() / 4))
                .min(Map.Entry.comparingByValue())
                .map(entry -> "; did you mean " + DataError.quote(entry.getKey()) + "?")
                .orElse("");
    }

    private static int distance(String one, String other) {
        int[] row = IntStream.rangeClosed(0, other.length()).toArray();
        for (int i = 1; i <= one.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= other.length(); j++) {
                int substitution = diagonal + (one.charAt(i - 1) == other.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(substitution, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[other.length()];
    }
}
