package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.vccvd.yang.Samples;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A configuration that came through a document, a web page or a chat. */
class PastedFileTest {
    private static final String JSON = """
            {
              "vccvd-pseudowire:tunnels": {
                "tunnel": [{
                  "name": "t",
                  "mpls-udp": {
                  },
                  "local-address": "192.0.2.1"
                }]
              },
              "vccvd-system:system": {"snmp": {"community": [{"name": "c", "secret": "sesame"}],
                "notifications": {"rate": 700}}}
            }
            """;

    private static final String XML = """
            <?xml version="1.0" encoding="UTF-8"?>
            <config>
              <tunnels xmlns="urn:vccvd:pseudowire">
                <tunnel>
                  <name>t</name>
                  <mpls-udp>
                  </mpls-udp>
                  <local-address>192.0.2.1</local-address>
                </tunnel>
              </tunnels>
              <system xmlns='urn:vccvd:system'><snmp><community><name>c</name><secret>sesame</secret></community>
                <notifications><rate>700</rate></notifications></snmp></system>
            </config>
            """;

    private static Container read(String text) throws DataException {
        return ConfigFile.parse(text.getBytes(UTF_8), Samples.SCHEMA).edit().applyTo(Samples.EMPTY);
    }

    private static String curled(String text) {
        return text.replaceAll("\"([^\"]*)\"", "“$1”").replaceAll("'([^']*)'", "‘$1’");
    }

    static Stream<String> unambiguous() {
        Stream<String> either = Stream.of(JSON, XML)
                .flatMap(text -> Stream.of(
                        text.replace(' ', '\u00a0'),
                        text.replace("  ", "\u2003\u3000").replace(' ', '\u202f'),
                        text.replace("\n", "\u200b\n\u200e\ufeff\u2060"),
                        text.replace('\n', '\u2028'),
                        text.replace("\n", "\r\f") + '\u001a',
                        "\ufeff\ufeff" + text,
                        curled(text),
                        text.replaceAll("\"([^\"]*)\"", "„$1“"),
                        curled(text).replace(' ', '\u00a0'),
                        "// pe1\n" + text,
                        "# pe1 {\n\n/* one\n two */\n" + text,
                        "<!-- pe1 -->\n" + text,
                        "```\n" + text + "```\n",
                        "# Set-up\nUse this:\n\n  ```json\r\n// pe1\n" + text + "  ```\r\nThen {restart}.\n",
                        "~~~xml\n" + text));
        return Stream.concat(
                either,
                Stream.of(
                        JSON.replace("}]", ",},\n]").replace("700", "700, /* \" */"),
                        JSON.replace("\"t\",", "\"t\", // it's \"t\n # }") + "// the end",
                        JSON.replace("\"t\"", "“t\""),
                        XML.replace("  ", "&nbsp;&#160;"),
                        XML.replace("\"urn:vccvd:pseudowire\"", "”urn:vccvd:pseudowire″"),
                        XML.replace("pseudowire\"", "pseudowire”"),
                        XML.replace("sesame", "se<?mark it's?>s<!-- - -->a<![CDATA[me]]>"),
                        XML.replace("<local-", "<\u200blocal\u00ad-"),
                        XML.replace("<tunnel>", "<tunnel>\u00a0<!-- it's <name> -->\u00a0"),
                        XML.replace(' ', '\u00a0') + "]]>]]>\u00a0"));
    }

    @ParameterizedTest
    @MethodSource
    void unambiguous(String pasted) throws DataException {
        assertThat(Samples.xml(read(pasted))).isEqualTo(Samples.xml(read(JSON))).contains("sesame", "700");
    }

    static Stream<Arguments> named() {
        return Stream.of(
                arguments("vccvd-system:system:\n  hostname: pe1\n", 1, "YAML"),
                arguments("# pe1\n---\nsystem: {hostname: pe1}\n", 2, "YAML"),
                arguments("```yaml\n\"vccvd-system:system\":\n  hostname: pe1\n```", 2, "YAML"),
                arguments("[system]\nhostname = \"pe1\"", 1, "TOML"),
                arguments("[\n" + JSON + "]", 1, "JSON array"),
                arguments(JSON.substring(2), 1, "put { before it"),
                arguments("'" + JSON + "'", 1, "in quotes"),
                arguments("{\\rtf1\\ansi \\{", 1, "RTF"),
                arguments("<!DOCTYPE html>\n<html>", 1, "web page"),
                arguments(XML.replace("<", "&lt;"), 1, "escaped for a web page"),
                arguments("\u001b[1;39m" + JSON, 1, "colour codes"),
                arguments(JSON.replaceAll("(?m)^", "> "), 1, "e-mail"),
                arguments(XML.replaceAll("(?m)^", "1  "), 1, "numbered"),
                arguments(JSON.replaceAll("(?m)^", "+"), 1, "diff"),
                arguments("module vccvd-system {\n}", 1, "YANG module"),
                arguments("$ vccvd show config\n\n" + XML, 1, "remove the text before line 3"),
                arguments("Example:\n" + JSON, 1, "remove the text before line 2"),
                arguments("```\n{}\n```\nor\n```\n{}\n```", 5, "second Markdown code fence"),
                arguments(JSON + "```", 13, "code fence"),
                arguments(XML + "```", 14, "code fence"),
                arguments(JSON + JSON, 13, "second JSON object"),
                arguments(JSON + "pe1$ ", 13, "more after the closing brace"),
                arguments("/* pe1\n" + JSON, 1, "never closed"),
                arguments("// pe1\n", 0, "holds no element or object"),
                arguments("\u00a0\u200b\n", 0, "empty"),
                arguments(JSON.replace("700", "700,,"), 11, "not valid JSON"),
                arguments(JSON.replace("700", ","), 11, "expected a value"),
                arguments(JSON.replace("700", "7#00\n"), 11, "a space before"),
                arguments(JSON.replace("700", "7\u00a0000"), 11, "expected a comma"),
                arguments(JSON.replace("\"t\",", "\"t\", ..."), 4, "ellipsis"),
                arguments(JSON.replace("\"t\",", "\"t\", …"), 4, "U+2026 (horizontal ellipsis) in column 20"),
                arguments(JSON.replace("\"t\"", "\"t”"), 4, "U+201D (right double quotation mark) in column 17"),
                arguments(JSON.replace("\"t\"", "‘t’"), 4, "U+2018"),
                arguments(JSON.replace("\"sesame\"", "“open “sesame” now”"), 10, "U+201C"),
                arguments(JSON.replace("\"sesame\"", "“sesame\\”, “x”"), 10, "U+201C"),
                arguments(JSON.replace("\"name\": \"t", "\"name\"： \"t"), 4, "U+FF1A (fullwidth colon)"),
                arguments(JSON.replace("local-", "local‑"), 7, "U+2011 (non-breaking hyphen)"),
                arguments(JSON.replace("2.1", "2.1\u200b"), 7, "U+200B (zero width space)"),
                arguments(XML.replace(">700", ">\n\u00a0700"), 12, "U+00A0 (no-break space)"),
                arguments(XML.replace("local-", "local–"), 8, "U+2013 (en dash)"),
                arguments(XML.replace("<tunnel>", "<tunnel><!– to pe2 –>"), 4, "U+2013 (en dash)"),
                arguments(XML.replace("vccvd:system", "vccvd:system\u200b"), 11, "U+200B"),
                arguments(XML.replace(">sesame", ">&nbsp;sesame"), 11, "&nbsp; is HTML"),
                arguments(XML.replace("</name>\n", "</name> # to pe2\n"), 5, "<!-- like this -->"),
                arguments(XML.replace("</tunnel>", "...\n</tunnel>"), 9, "between elements"),
                arguments("#400\n" + XML + "##\n", 15, "NETCONF 1.1"),
                arguments("<rpc>\n<edit-config><config/></edit-config></rpc>", 1, "keep only its <config>"),
                arguments(XML.replace("sesame", "open sesame").replace(' ', '\u00a0'), 11, "secret holds U+00A0"),
                arguments(curled(JSON).replace("sesame", "sesame’s"), 10, "secret holds U+2019"));
    }

    @ParameterizedTest
    @MethodSource
    void named(String pasted, int line, String cause) {
        DataError error = catchThrowableOfType(DataException.class, () -> read(pasted))
                .errors()
                .getFirst();
        assertThat(error.message()).contains(cause).doesNotContain("sesame");
        assertThat(error.line()).isEqualTo(line);
    }

    @Test
    void aDocumentIsNamed() {
        for (List<String> file : List.of(List.of("PK\3\4\377", "word processor"), List.of("%PDF-1.7", "PDF"))) {
            assertThat(catchThrowableOfType(
                            DataException.class,
                            () -> ConfigFile.parse(file.getFirst().getBytes(ISO_8859_1), Samples.SCHEMA)))
                    .hasMessageContaining(file.getLast());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "to-pe2\u200b, ; note that line 4 has U+200B (zero width space) in column 22",
        "to‑pe2, ; note that line 4 has U+2011 (non-breaking hyphen) in column 18",
        "to‑pe3, ''"
    })
    void aReferenceThatFailsNamesAHiddenCharacterInItsTarget(String name, String note) throws DataException {
        String cause = "there is no tunnel \"to-pe2\"";
        ConfigFile file =
                ConfigFile.parse(JSON.replace("\"t\"", '"' + name + '"').getBytes(UTF_8), Samples.SCHEMA);
        assertThat(file.locate(DataError.of(ErrorTag.DATA_MISSING, cause).exception()))
                .hasMessage(cause + note);
    }

    @Test
    void aSecretKeepsAnOddCharacterInACleanFileOrAsAnEscape() throws DataException {
        for (String file : List.of(
                XML.replace("sesame", "a\u00a0b"),
                XML.replace("sesame", "a&#160;b").replace(' ', '\u00a0'),
                curled(JSON).replace("sesame", "a\\u00a0b"))) {
            assertThat(Samples.xml(read(file))).contains("<secret>a\u00a0b</secret>");
        }
    }

    @Test
    void aLineBreakIsKeptInAnAccessRuleAndWhereASecretEscapesIt() throws DataException {
        String rules = "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><rule-list><name>l</name>"
                + "<rule><name>r</name><comment>one\ntwo</comment></rule></rule-list></nacm></config>";
        Container tree = read(XML.replace("sesame", "a&#10;b").replace("</config>", rules));
        assertThat(tree.list("system/snmp/community").get("c").orElseThrow().text("secret"))
                .isEqualTo("a\nb");
        assertThat(Samples.xml(tree).replace("&#10;", "\n")).contains("one\ntwo");
    }

    @Property(seed = "1", tries = 1000)
    void noRepairChangesAValue(@ForAll long seed) throws DataException, IOException {
        List<String> pieces = List.of(
                "\u00a0", "\u200b", "\u2028", "“", "”", "’", "\"", "'", "\\", ",}", ",]", "//", "/*", "*/", "#", "<!--",
                "-->", "\n```\n", "&nbsp;", "]]>", " ", "a");
        Random random = new Random(seed);
        String value = random.ints(1 + random.nextInt(5), 0, pieces.size())
                .mapToObj(pieces::get)
                .collect(joining());
        Container tree = Samples.EMPTY.toBuilder()
                .entry("pseudowires/pseudowire", entry -> entry.set("name", "p").set("description", value))
                .build();
        StringWriter json = new StringWriter();
        JsonWriter.write(tree, json, true);
        StringBuilder xml = new StringBuilder();
        new XmlWriter(xml, true).children(tree);
        for (String text : List.of(json.toString(), xml.toString())) {
            assertThat(read("// pe1\n" + text.replaceAll("(?m)^ (?= *(\"(name|desc)|<(name|desc)))", "\u00a0")))
                    .isEqualTo(tree);
        }
    }

    @Property(seed = "1", tries = 5000)
    void anyDamageGivesAConfigurationOrAnError(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(random.nextBoolean() ? JSON : XML);
        String marks = "<>\"'“”‘/\\*#!-?[]{},&\u00a0\u200b\n`";
        for (int i = random.nextInt(4); i >= 0; i--) {
            text.insert(random.nextInt(text.length()), marks.charAt(random.nextInt(marks.length())));
        }
        text.setLength(random.nextInt(3) == 0 ? random.nextInt(text.length()) : text.length());
        try {
            assertThat(Samples.xml(read(text.toString()))).contains("tunnel");
        } catch (DataException e) {
            assertThat(e.errors().getFirst().cause()).isNotBlank();
        }
    }
}
