package io.vccvd.yang.query;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.Samples;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.io.StringReader;
import java.util.Map;
import java.util.Random;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/** Our evaluation against the JDK's, which shares no code with it, and against the examples of XPath 1.0. */
class XPathAgreementTest {
    private static final XPath JDK = XPathFactory.newDefaultInstance().newXPath();

    private static Container data;
    private static Document document;

    private final Random random = new Random(1);

    @BeforeAll
    static void parse() throws Exception {
        data = Samples.edit(Samples.EMPTY, """
                <nacm><enable-nacm>true</enable-nacm><groups>
                <group><name>g2</name><user-name>7</user-name><user-name>u</user-name></group>
                <group><name>g1</name><user-name>2</user-name></group><group><name>7</name></group></groups>
                <rule-list><name>z</name><group>g1</group><group>g2</group>
                <rule><name>9</name><action>deny</action><comment>a  b</comment></rule>
                <rule><name>2</name><action>permit</action></rule></rule-list>
                <rule-list><name>g1</name><rule><name>2</name><action>deny</action></rule></rule-list></nacm>""");
        document = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(new InputSource(new StringReader(Samples.xml(data))));
    }

    private static boolean isTrue(String expression) throws DataException {
        return Expression.compile(expression, Map.of()).isTrueAt(Cursor.root(data, false));
    }

    private String any(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String step(int depth) {
        String axis = any(
                "",
                "",
                "",
                "descendant::",
                "descendant-or-self::",
                "parent::",
                "ancestor::",
                "ancestor-or-self::",
                "following-sibling::",
                "preceding-sibling::",
                "following::",
                "preceding::",
                "self::");
        return axis
                + any("*", "*", "*", "name", "group", "rule", "text()")
                + (depth > 0 && random.nextBoolean() ? "[" + predicate(depth - 1) + "]" : "");
    }

    private String predicate(int depth) {
        String value = any("'g1'", "'2'", "7", "2", "true()", "//user-name", "../name", "count(*)");
        return any(
                "1",
                "2",
                "last()",
                "position() < last()",
                step(depth),
                "name = " + value,
                "name = 'g1' and " + step(depth),
                any(".", step(depth)) + any(" = ", " != ", " < ", " >= ") + value);
    }

    private String path() {
        return any("//*/", "//group/", "//rule/", "/nacm/*/", "/nacm//", "//name/") + step(2) + any("", "/" + step(1));
    }

    @Test
    void randomPathsSelectTheSameNodesInTheSameOrder() throws Exception {
        int selecting = 0;
        for (int i = 0; i < 1500; i++) {
            String path = random.nextInt(4) == 0 ? path() + " | " + path() : path();
            NodeList expected = (NodeList) JDK.evaluate(path, document, XPathConstants.NODESET);
            int count = expected.getLength();
            assertThat(isTrue("count(" + path + ") = " + count))
                    .as("%s has %d nodes", path, count)
                    .isTrue();
            if (count > 0) {
                selecting++;
                int position = random.nextInt(count);
                String same = "string(%1$s) = '%2$s' and (%1$s)[%3$d] = '%4$s'"
                        .formatted(
                                path,
                                expected.item(0).getTextContent(),
                                position + 1,
                                expected.item(position).getTextContent());
                assertThat(isTrue(same)).as(same).isTrue();
            }
        }
        assertThat(selecting).isGreaterThan(500);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1 + 2 * 3 - 4 div 8 - -1",
                "5 mod -2",
                "3 > 2 > 1",
                "1 = 2 = 0",
                "1 or 0 and 0",
                "//action | //comment = 'permit' and 1",
                "-//user-name[1] | //rule/name",
                "//user-name = //rule/name",
                "//enable-nacm != //enable-nacm",
                "//nothing = false()",
                "concat(count(//rule[//user-name < name]), count(//rule[name < //user-name]))",
                "sum(//rule/name)",
                "concat(1 div 0, 0 div 0, -0, 1.50, true())",
                "number(' -.5 ') + number(true())",
                "number('1e3')",
                "concat(floor(-1.5), ceiling(1.2), round(2.5), round(-2.5))",
                "normalize-space(concat(' ', //comment, ' '))",
                "string-length(//comment)",
                "concat(substring-before('1999/04/01', '/'), substring-after('1999/04/01', '19'))",
                "concat(substring('12345', 1.5, 2.6), '|', substring('12345', 0, 3), '|', substring('12345', 2))",
                "concat(substring('12345', 1, 0 div 0), '|', substring('12345', -42, 1 div 0))",
                "translate('--aaa--', 'abc-', 'ABC')",
                "concat(starts-with('ab', 'a'), contains('ab', 'c'), contains('ab', ''), not(id('x')))",
                "concat(name(//rule[2]/*[2]), local-name(/), name(//text()))",
                "count(//*[string-length() = 2][number() != number()])",
                "count(/descendant::name[1] | //name[1] | /nacm/groups/group[2][name = 'g1'])"
            })
    void operatorsAndFunctionsGiveTheSameValue(String expression) throws Exception {
        String expected = JDK.evaluate(expression, document);
        assertThat(isTrue("string(" + expression + ") = '" + expected + "'"))
                .as(expected)
                .isTrue();
    }

    /** The JDK counts UTF-16 units here. */
    @Test
    void stringsAreCountedInCharacters() throws DataException {
        assertThat(isTrue("string-length('😀ｘ') = 2 and substring('😀ｘy', 2, 1) = 'ｘ'"
                        + " and translate('a😀b', '😀b', 'x😁') = 'ax😁'"))
                .isTrue();
    }
}
