package io.vccvd.yang.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.validate.Validated;
import io.vccvd.yang.validate.Validator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A module cannot gain a constraint that nothing enforces: the build refuses it. */
class ConstraintCoverageTest {
    private static Schema compile(String body) throws Exception {
        String module = "module m { yang-version 1.1; namespace urn:m; prefix m; revision 2026-01-01; container c { "
                + body + " } }";
        Schema schema = SchemaCompiler.compile(Map.of(new ModuleFile("m", true, List.of()), module));
        var _ = new Validator(schema, List.of());
        return schema;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "leaf a { type string; } leaf b { when '../a'; type string; }",
                "grouping g { leaf b { type string; } } leaf a { type string; } uses g { when 'a'; }",
                "choice x { default a; leaf a { type string; } }",
                "choice x { case y { choice z { leaf a { type string; } } } }",
                "leaf a { type string; } leaf b { type leafref { path '../a'; } }",
                "list l { key k; leaf k { type string; } } leaf b { type union { type leafref { path '../l/k'; } type uint8; } }",
                "leaf a { type instance-identifier; }",
                "leaf a { type decimal64 { fraction-digits 2; } }",
                "list l { key k; leaf k { type string; } list m { key k; unique v; leaf k { type string; } leaf v { type string; } } }",
                "leaf a { type string; } list l { key k; leaf k { type string; must '../../a'; } }",
                "leaf a { type string; } list l { key k; must '/c/a'; leaf k { type string; } }",
                "anydata a;"
            })
    void refusesAModuleWith(String body) {
        assertThatThrownBy(() -> compile(body))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageFindingMatch("would not be enforced|is not supported");
    }

    @Test
    void enforcesMinElementsThoughNoModuleHasItYet() throws Exception {
        Schema schema = compile("presence p; leaf-list a { type string; min-elements 1; }");
        Validated empty = Validated.empty(schema);
        Container bare = empty.root().with(Container.empty(schema.node("c")));
        assertThatThrownBy(() ->
                        new Validator(schema, List.of()).validate(empty, bare, Difference.between(empty.root(), bare)))
                .hasMessageContaining("the least is 1");
    }

    @ParameterizedTest
    @CsvSource({
        "2001:DB8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
        "0:0:0:0:0:0:0:1, ::1",
        "2001:db8:0:1:1:1:1:1, 2001:db8:0:1:1:1:1:1",
        "1:0:0:2:0:0:0:0, 1:0:0:2::",
        "10:0:0:0:0:0:0:10, 10::10"
    })
    void addressesAreCanonical(String given, String canonical) {
        assertThat(TextForm.ADDRESS.canonical(given)).isEqualTo(canonical);
    }
}
