package io.vccvd.yang.query;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.query.Term.Bool;
import io.vccvd.yang.query.Term.Numeric;
import io.vccvd.yang.query.Term.Text;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import io.vccvd.yang.schema.YangModule;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The functions of XPath 1.0 §4 and of YANG (RFC 7950 §10). */
final class Functions {
    /** Those whose argument, if it is left out, is the context node. */
    static final Set<String> DEFAULT_TO_CONTEXT =
            Set.of("local-name", "name", "namespace-uri", "string", "string-length", "normalize-space", "number");

    private static final Pattern SPACE = Pattern.compile("[ \t\r\n]++");

    private final UnaryOperator<String> namespaces;

    /** {@code namespaces} gives the namespace of a prefix, and refuses one that is not declared. */
    Functions(UnaryOperator<String> namespaces) {
        this.namespaces = namespaces;
    }

    private record Call(String name, List<Term> arguments) {
        Call taking(int least, int most) {
            if (arguments.size() < least || arguments.size() > most) {
                throw Budget.invalid(name + "() cannot take " + arguments.size()
                        + (arguments.size() == 1 ? " argument" : " arguments"));
            }
            return this;
        }

        Term only() {
            return taking(1, 1).arguments.getFirst();
        }

        Term second() {
            return taking(2, 2).arguments.getLast();
        }

        Nodes nodes(int count) {
            return XPathCompiler.nodes(taking(count, count).arguments.getFirst(), name + "()");
        }

        <T extends Term> T plain(T term) {
            taking(0, 0);
            return term;
        }
    }

    Term call(String name, List<Term> arguments) {
        Call call = new Call(name, arguments);
        return switch (name) {
            case "last" -> call.<Numeric>plain(Focus::size);
            case "position" -> call.<Numeric>plain(Focus::position);
            case "true" -> call.<Bool>plain(_ -> true);
            case "false" -> call.<Bool>plain(_ -> false);
            case "current" -> call.plain(single(focus -> Optional.of(focus.start())));
            case "count" -> (Numeric) call.nodes(1).distinct()::count;
            case "sum" -> sum(call.nodes(1).distinct());
            case "local-name", "name" -> describe(call.nodes(1), SchemaNode::name);
            case "namespace-uri" ->
                describe(call.nodes(1), node -> node.module().namespace());
            // YANG data has no IDs and no languages.
            case "id" -> {
                call.taking(1, 1);
                yield single(_ -> Optional.empty());
            }
            case "lang" -> {
                call.taking(1, 1);
                yield (Bool) _ -> false;
            }
            case "boolean" -> (Bool) call.only()::truth;
            case "not" -> not(call.only());
            case "number" -> (Numeric) call.only()::number;
            case "floor" -> mapped(call.only(), Math::floor);
            case "ceiling" -> mapped(call.only(), Math::ceil);
            case "round" -> mapped(call.only(), Functions::round);
            case "string" -> (Text) call.only()::text;
            case "string-length" -> length(call.only());
            case "normalize-space" -> normalised(call.only());
            case "concat" -> concat(call.taking(2, Integer.MAX_VALUE).arguments);
            case "starts-with", "contains", "substring-before", "substring-after" -> search(call, call.second());
            case "substring" -> substring(call.taking(2, 3).arguments);
            case "translate" -> translate(call.taking(3, 3).arguments);
            case "re-match" -> matches(call.second(), arguments.getFirst());
            case "deref" -> deref(call.nodes(1));
            case "derived-from" -> derivedFrom(call.nodes(2), call.second(), false);
            case "derived-from-or-self" -> derivedFrom(call.nodes(2), call.second(), true);
            case "enum-value" -> enumValue(call.nodes(1));
            case "bit-is-set" -> bitIsSet(call.nodes(2), call.second());
            default -> throw Budget.invalid("there is no function " + DataError.quote(name));
        };
    }

    private static Nodes single(Function<Focus, Optional<Cursor>> node) {
        return new Nodes.Shaped(
                Nodes.Shape.SINGLE,
                (focus, visitor) -> node.apply(focus).filter(visitor).isPresent());
    }

    private static Numeric sum(Nodes nodes) {
        return focus -> {
            double[] sum = {0};
            nodes.each(focus, node -> sum[0] += Term.parse(node.text(focus.budget())));
            return sum[0];
        };
    }

    private static Text describe(Nodes nodes, Function<SchemaNode, String> property) {
        return focus -> nodes.first(focus)
                .filter(Cursor::isElement)
                .map(node -> property.apply(node.place().schema()))
                .orElse("");
    }

    private static Bool not(Term term) {
        return focus -> !term.truth(focus);
    }

    private static Numeric mapped(Term term, DoubleUnaryOperator function) {
        return focus -> function.applyAsDouble(term.number(focus));
    }

    private static double round(double value) {
        return Math.copySign(Math.floor(value + 0.5), value);
    }

    private static Numeric length(Term term) {
        return focus -> {
            String text = term.text(focus);
            return text.codePointCount(0, text.length());
        };
    }

    /** The text of a term, of which a copy is about to be made. */
    private static String toCopy(Term term, Focus focus) {
        String text = term.text(focus);
        focus.budget().holdText(text.length());
        return text;
    }

    private static Text normalised(Term term) {
        return focus -> SPACE.matcher(toCopy(term, focus)).replaceAll(" ").trim();
    }

    private static Text concat(List<Term> parts) {
        return focus -> {
            StringBuilder text = new StringBuilder();
            parts.forEach(part -> text.append(toCopy(part, focus)));
            return text.toString();
        };
    }

    private interface Search<T> {
        T result(String text, String part, int index);
    }

    private static Term search(Call call, Term part) {
        Term whole = call.arguments.getFirst();
        return switch (call.name) {
            case "starts-with" -> (Bool) focus -> whole.text(focus).startsWith(part.text(focus));
            case "contains" -> (Bool) focus -> search(whole, part, focus, (_, _, at) -> at >= 0);
            case "substring-before" ->
                (Text) focus -> search(whole, part, focus, (text, _, at) -> text.substring(0, Math.max(0, at)));
            default ->
                (Text) focus -> search(
                        whole, part, focus, (text, found, at) -> at < 0 ? "" : text.substring(at + found.length()));
        };
    }

    private static <T> T search(Term whole, Term part, Focus focus, Search<T> search) {
        String text = toCopy(whole, focus);
        String wanted = part.text(focus);
        focus.budget().spend(Math.max(0, (long) (text.length() - wanted.length()) * wanted.length() / 64));
        return search.result(text, wanted, text.indexOf(wanted));
    }

    private static Text substring(List<Term> arguments) {
        return focus -> {
            String text = toCopy(arguments.getFirst(), focus);
            double first = round(arguments.get(1).number(focus));
            double end = arguments.size() == 2
                    ? Double.POSITIVE_INFINITY
                    : first + round(arguments.get(2).number(focus));
            double from = Math.max(first, 1);
            double to = Math.min(end, text.codePointCount(0, text.length()) + 1.0);
            return from < to
                    ? text.substring(
                            text.offsetByCodePoints(0, (int) from - 1), text.offsetByCodePoints(0, (int) to - 1))
                    : "";
        };
    }

    private static Text translate(List<Term> arguments) {
        return focus -> {
            String text = toCopy(arguments.getFirst(), focus);
            String from = arguments.get(1).text(focus);
            int[] to = toCopy(arguments.get(2), focus).codePoints().toArray();
            focus.budget().spend((long) text.length() * (1 + from.length() / 16));
            StringBuilder result = new StringBuilder();
            text.codePoints().forEach(c -> {
                int at = from.indexOf(c);
                int rank = at < 0 ? -1 : from.codePointCount(0, at);
                if (rank < to.length) {
                    result.appendCodePoint(rank < 0 ? c : to[rank]);
                }
            });
            return result.toString();
        };
    }

    private static Bool matches(Term pattern, Term subject) {
        if (pattern instanceof Term.Literal literal) {
            XsdPattern compiled = new XsdPattern(literal.value());
            return focus -> compiled.matches(subject.text(focus), focus.budget());
        }
        return focus -> {
            String text = pattern.text(focus);
            focus.budget().spend(16L * text.length());
            return new XsdPattern(text).matches(subject.text(focus), focus.budget());
        };
    }

    /** A leafref refers to a list's key. Instance identifiers occur only in notifications, which hold no datastore. */
    private static Nodes deref(Nodes nodes) {
        return single(focus -> nodes.first(focus)
                .flatMap(Cursor::referent)
                .flatMap(entry -> entry.step(entry.place().schema().keys().getFirst(), List.of())));
    }

    private Bool derivedFrom(Nodes nodes, Term identity, boolean orSelf) {
        Optional<Predicate<String>> fixed = identity instanceof Term.Literal literal
                ? Optional.of(family(literal.value(), orSelf))
                : Optional.empty();
        return focus -> {
            Predicate<String> family = fixed.orElseGet(() -> {
                focus.budget().spend(Schema.get().modules().size());
                return family(identity.text(focus), orSelf);
            });
            return nodes.any(focus, node -> typeOf(node) instanceof ValueType.Identity && family.test(valueOf(node)));
        };
    }

    /** The identities that derive from one. Without a prefix it may be of any module, as a node's name may. */
    private Predicate<String> family(String identity, boolean orSelf) {
        Schema schema = Schema.get();
        int colon = identity.indexOf(':');
        Optional<String> namespace =
                colon < 0 ? Optional.empty() : Optional.of(namespaces.apply(identity.substring(0, colon)));
        List<String> bases = schema.modules().stream()
                .filter(module -> namespace.orElse(module.namespace()).equals(module.namespace()))
                .map(YangModule::name)
                .map(module -> module + ":" + identity.substring(colon + 1))
                .filter(schema.identities()::containsKey)
                .toList();
        if (bases.isEmpty()) {
            throw Budget.invalid("there is no identity " + DataError.quote(identity));
        }
        return value -> bases.stream()
                .anyMatch(base -> (orSelf && base.equals(value))
                        || schema.identities().getOrDefault(base, Set.of()).contains(value));
    }

    private static Numeric enumValue(Nodes nodes) {
        return focus -> nodes.first(focus)
                .map(node -> typeOf(node) instanceof ValueType.Enumeration type
                        ? type.values().get(valueOf(node))
                        : null)
                .map(Integer::doubleValue)
                .orElse(Double.NaN);
    }

    private static Bool bitIsSet(Nodes nodes, Term bit) {
        return focus -> nodes.first(focus)
                .filter(node ->
                        typeOf(node) instanceof ValueType.Bits && !valueOf(node).isEmpty())
                .filter(node -> List.of(valueOf(node).split(" ", -1)).contains(bit.text(focus)))
                .isPresent();
    }

    private static String valueOf(Cursor leaf) {
        return ((DataNode.Leaf) leaf.node()).value();
    }

    private static ValueType typeOf(Cursor node) {
        return node.isElement() && node.node() instanceof DataNode.Leaf leaf
                ? leaf.schema().type().memberFor(leaf.value(), leaf.schema().schema())
                : new ValueType.Empty();
    }
}
