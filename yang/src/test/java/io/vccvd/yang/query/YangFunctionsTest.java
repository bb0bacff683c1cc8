package io.vccvd.yang.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.Samples;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RFC 7950 §10. */
class YangFunctionsTest {
    private static final Map<String, String> PREFIXES = Map.of(
            "p", "urn:vccvd:pseudowire",
            "if", "urn:ietf:params:xml:ns:yang:ietf-interfaces",
            "iana", "urn:ietf:params:xml:ns:yang:iana-if-type");

    private static boolean isTrue(String expression) throws DataException {
        Container data = Samples.edit(Samples.EMPTY, """
                <tunnels><tunnel><name>s</name><local-address>10.0.0.1</local-address></tunnel>
                <tunnel><name>t</name><local-address>10.0.0.2</local-address></tunnel></tunnels>
                <pseudowires><pseudowire><name>a</name><description>bfd-ach</description><tunnel>t</tunnel>
                <pw-type>ethernet</pw-type><vccv><cv-types>lsp-ping bfd-ach-status</cv-types></vccv></pseudowire></pseudowires>""").toBuilder()
                .entry("interfaces/interface", entry -> entry.set("name", "e").set("type", "iana-if-type:ifPwType"))
                .entry("yang-library/module-set", entry -> entry.set("name", "all"))
                .entry("yang-library/schema", entry -> entry.set("name", "one").setAll("module-set", List.of("all")))
                .build();
        return Expression.compile(expression, PREFIXES).isTrueAt(Cursor.root(data, false));
    }

    /** 5 is the PW type Ethernet, in RFC 4446 and in the module. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "count(current()/p:tunnels/*) = 2",
                "//p:tunnels/*[p:name = current()//p:pseudowire/p:tunnel]/p:local-address = '10.0.0.2'",
                "deref(//p:pseudowire/p:tunnel)/../p:local-address = '10.0.0.2'",
                "name(deref(//schema/module-set)/..) = 'module-set'",
                "not(deref(//p:description) | deref(/) | deref(//nothing))",
                "derived-from(//if:type, 'iana:iana-interface-type') and derived-from(//if:type, 'if:interface-type')",
                "not(derived-from(//if:type, 'iana:ifPwType')) and derived-from-or-self(//if:type, 'iana:ifPwType')",
                "not(derived-from-or-self(//if:type, 'iana:ethernetCsmacd'))",
                "derived-from-or-self(//*, concat('ifPw', 'Type'))",
                "enum-value(//p:pw-type) = 5",
                "string(enum-value(//p:description)) = 'NaN' and string(enum-value(//nothing)) = 'NaN'",
                "bit-is-set(//p:cv-types, 'lsp-ping') and not(bit-is-set(//p:cv-types, 'bfd-ach'))",
                "not(bit-is-set(//p:description, 'bfd-ach'))",
                "count(//p:local-address[re-match(., concat('10.*', 2))]) = 1"
            })
    void holds(String expression) throws DataException {
        assertThat(isTrue(expression)).isTrue();
    }

    /** The first is the RFC's example. Most others are where XML Schema's expressions differ from Java's. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            \\d{1,3}\\.\\d{1,3}\\.\\d{1,3} ; 1.22.333 ; 1.22.3333
            b                      ; b        ; abc
            ^a$                    ; ^a$      ; a
            [a-z-[aeiou]]+         ; xyz      ; xaz
            [^a-c-[x]]             ; y        ; x
            [a&&b]                 ; &        ; c
            [-a][a-][\\^\\-\\]]    ; --]      ; b-]
            \\d\\w\\W              ; ٣é_      ; 3a+
            [\\S-[\\D]]            ; 1        ; a
            \\i\\c*                ; a-1      ; 1-a
            \\p{IsBasicLatin}\\P{Lu} ; aé     ; éa
            (ab|c|)*\\\\?d{2,}     ; abc\\ddd ; abd
            .                      ; 😀       ; ab
            """)
    void patternsAreThoseOfXmlSchema(String pattern, String matching, String other) throws DataException {
        assertThat(isTrue("re-match('" + matching + "', '" + pattern + "')")).isTrue();
        assertThat(isTrue("re-match('" + other + "', '" + pattern + "')")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"(", ")", "[", "[]", "[z-a]", "*", "a*?", "(?i)a", "(a)\\1", "\\", "\\p{Nothing}", "a{2,1}"})
    void aPatternThatIsNoneIsRefusedBeforeAnyDataIsSeen(String pattern) {
        assertThatThrownBy(() -> Expression.compile("/nothing[re-match(., '" + pattern + "')]", PREFIXES))
                .isInstanceOf(DataException.class)
                .hasMessageContaining("is not a regular expression");
    }
}
