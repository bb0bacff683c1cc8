package io.vccvd.yang.schema;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Java's regular expressions recurse for each repetition of a group, and the modules' patterns meet any input. */
class LongValueTest {
    private static Stream<SchemaNode> leaves(SchemaNode node) {
        return node.type == null ? node.children().stream().flatMap(LongValueTest::leaves) : Stream.of(node);
    }

    @Test
    void noPatternOverflowsTheStackOnALongValue() {
        Schema schema = Schema.get();
        List<String> values = Stream.of("a", "0a:", "0a", "1.", "::", "a-", "a ", "/a", "$6$")
                .map(piece -> piece.repeat(20_000))
                .toList();
        List<ValueType> types = leaves(schema.root())
                .filter(SchemaNode::isConfig)
                .map(SchemaNode::type)
                .distinct()
                .toList();
        assertThat(types)
                .hasSizeGreaterThan(30)
                .allSatisfy(type -> values.forEach(value -> {
                    try {
                        assertThat(type.canonical(value, schema::moduleNamed)).isNotNull();
                    } catch (InvalidValueException e) {
                        assertThat(e.getMessage()).hasSizeLessThan(2000);
                    }
                }));
    }
}
