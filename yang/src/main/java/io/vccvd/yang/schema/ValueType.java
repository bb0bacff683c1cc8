package io.vccvd.yang.schema;

import static java.util.stream.Collectors.joining;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The type of a leaf. Values are held as text, in canonical form, with modules named as RFC 7951 names them. */
public sealed interface ValueType extends Serializable {
    /** Checks a value, and returns its canonical form. */
    String canonical(String text, Prefixes prefixes) throws InvalidValueException;

    /** The member of a union that a canonical value belongs to; any other type is its own. */
    default ValueType memberFor(String value, Schema schema) {
        return this;
    }

    /** A range or length restriction, as pairs of inclusive bounds. */
    record Bounds(List<BigInteger> limits, @Nullable String message) implements Serializable {
        boolean contains(BigInteger value) {
            for (int i = 0; i < limits.size(); i += 2) {
                if (value.compareTo(limits.get(i)) >= 0 && value.compareTo(limits.get(i + 1)) <= 0) {
                    return true;
                }
            }
            return false;
        }

        @Override
        public String toString() {
            return IntStream.range(0, limits.size() / 2)
                    .mapToObj(i -> limits.subList(2 * i, 2 * i + 2).stream()
                            .distinct()
                            .map(String::valueOf)
                            .collect(joining("..")))
                    .collect(joining(" or "));
        }
    }

    /** Any integer type. JSON puts the 64-bit ones in quotes. */
    record Integral(Bounds range, boolean wide) implements ValueType {
        private static final Pattern DIGITS = Pattern.compile("[+-]?[0-9]{1,40}");

        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            String digits = text.strip();
            if (!DIGITS.matcher(digits).matches()) {
                throw new InvalidValueException("expected a whole number in " + range);
            }
            BigInteger value = new BigInteger(digits);
            if (!range.contains(value)) {
                throw new InvalidValueException(
                        Objects.requireNonNullElse(range.message(), "expected a number in " + range));
            }
            return value.toString();
        }
    }

    /** One {@code pattern} statement. */
    record Rule(Pattern pattern, boolean inverted, String message) implements Serializable {}

    /** A string. Some typedefs give it a canonical form. */
    record Text(@Nullable Bounds length, List<Rule> rules, TextForm form) implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            if (!text.codePoints().allMatch(Text::isAllowed)) {
                throw new InvalidValueException("it holds a control character or a code point that is not a character");
            }
            if (length != null && !length.contains(BigInteger.valueOf(text.codePointCount(0, text.length())))) {
                throw new InvalidValueException("expected " + length + " characters");
            }
            for (Rule rule : rules) {
                if (rule.pattern().matcher(text).matches() == rule.inverted()) {
                    throw new InvalidValueException(rule.message());
                }
            }
            try {
                return form.canonical(text);
            } catch (IllegalArgumentException _) {
                throw new InvalidValueException("expected an IP address");
            }
        }

        /** RFC 7950 §9.4. */
        private static boolean isAllowed(int c) {
            boolean nonCharacter = (c >= 0xFDD0 && c <= 0xFDEF) || (c & 0xFFFE) == 0xFFFE;
            return c < ' ' ? c == '\t' || c == '\n' || c == '\r' : !nonCharacter && (c < 0xD800 || c > 0xDFFF);
        }
    }

    record Bool() implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            return oneOf(List.of("true", "false"), text);
        }
    }

    record Empty() implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            if (!text.isBlank()) {
                throw new InvalidValueException("expected no value");
            }
            return "";
        }
    }

    /** The names, in the order of their definition, and their assigned values. */
    record Enumeration(Map<String, Integer> values) implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            return oneOf(values.keySet(), text);
        }

        public Optional<String> nameOf(int value) {
            return values.keySet().stream()
                    .filter(name -> Objects.equals(values.get(name), value))
                    .findFirst();
        }
    }

    /** The names, in the order of their positions. */
    record Bits(List<String> names) implements ValueType {
        private static final Pattern SPACE = Pattern.compile("\\s+");

        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            List<String> given = text.isBlank() ? List.of() : List.of(SPACE.split(text.strip(), -1));
            List<String> set = names.stream().filter(given::contains).toList();
            if (set.size() != given.size()) {
                throw new InvalidValueException(
                        "expected any of " + String.join(" ", names) + ", each once, separated by spaces");
            }
            return String.join(" ", set);
        }
    }

    /** The identities that are allowed, each as {@code module:name}. */
    record Identity(Set<String> allowed) implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            String name = text.strip();
            int colon = name.indexOf(':');
            return prefixes.resolve(name.substring(0, Math.max(colon, 0)))
                    .map(module -> module.name() + ":" + name.substring(colon + 1))
                    .filter(allowed::contains)
                    .orElseThrow(() -> new InvalidValueException("expected a known identity"));
        }
    }

    /** An instance-identifier, or NACM's looser node-instance-identifier. */
    record NodePath(Schema schema) implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            return InstancePath.parseWithUser(text.strip(), schema, prefixes).toString();
        }
    }

    record Union(List<ValueType> members, String message) implements ValueType {
        @Override
        public String canonical(String text, Prefixes prefixes) throws InvalidValueException {
            StringJoiner causes = new StringJoiner(", or ");
            for (ValueType member : members) {
                try {
                    return member.canonical(text, prefixes);
                } catch (InvalidValueException e) {
                    causes.add(e.getMessage());
                }
            }
            throw new InvalidValueException(message.isEmpty() ? causes.toString() : message);
        }

        @Override
        public ValueType memberFor(String value, Schema schema) {
            for (ValueType member : members) {
                try {
                    member.canonical(value, schema::moduleNamed);
                    return member.memberFor(value, schema);
                } catch (InvalidValueException _) {
                    // It is a later member's.
                }
            }
            return members.getLast();
        }
    }

    private static String oneOf(Collection<String> names, String text) throws InvalidValueException {
        String name = text.strip();
        for (String candidate : names) {
            if (candidate.equals(name)) {
                return candidate;
            }
        }
        throw new InvalidValueException("expected one of " + String.join(", ", names));
    }
}
