package io.vccvd.yang.query;

import java.util.Map;
import java.util.regex.Pattern;
import org.jaxen.function.StringFunction;

/** A compiled part of an expression. It has one of XPath's four types, and converts to the others (XPath 1.0 §4). */
interface Term {
    Pattern NUMBER = Pattern.compile("[ \t\r\n]*+-?([0-9]++\\.?[0-9]*+|\\.[0-9]++)[ \t\r\n]*+");

    boolean truth(Focus focus);

    double number(Focus focus);

    String text(Focus focus);

    static double parse(String text) {
        return NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    }

    /** A boolean. */
    interface Bool extends Term {
        /** The value that each child of these names must have for this to be true. They may be a list's keys. */
        default Map<String, Term> requiredValues() {
            return Map.of();
        }

        @Override
        default double number(Focus focus) {
            return truth(focus) ? 1 : 0;
        }

        @Override
        default String text(Focus focus) {
            return String.valueOf(truth(focus));
        }
    }

    /** A number. */
    interface Numeric extends Term {
        @Override
        default boolean truth(Focus focus) {
            double value = number(focus);
            return value != 0 && !Double.isNaN(value);
        }

        @Override
        default String text(Focus focus) {
            return StringFunction.evaluate(number(focus), null);
        }
    }

    /** A string. */
    interface Text extends Term {
        @Override
        default boolean truth(Focus focus) {
            return !text(focus).isEmpty();
        }

        @Override
        default double number(Focus focus) {
            return parse(text(focus));
        }
    }

    record Literal(String value) implements Text {
        @Override
        public String text(Focus focus) {
            focus.budget().spend(value.length() / 16);
            return value;
        }
    }

    record Constant(double value) implements Numeric {
        @Override
        public double number(Focus focus) {
            return value;
        }
    }

    /** A test that tells what it requires, so that a list entry can be looked up rather than searched for. */
    record Requirement(Bool test, Map<String, Term> requiredValues) implements Bool {
        @Override
        public boolean truth(Focus focus) {
            return test.truth(focus);
        }
    }
}
