package io.vccvd.yang.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.Samples;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilterTest {
    private static final String U1 =
            "<user><name>u1</name><authorized-key>k1</authorized-key><authorized-key>k2</authorized-key><role>admin</role></user>";
    private static final String U2 = "<user><name>u2</name><role>restricted</role></user>";

    private static Container data() throws DataException {
        return Samples.edit(Samples.EMPTY, "<system><contact>c</contact>" + U1 + U2 + "</system>");
    }

    private static Budget budget() {
        return new Budget(HeapShare.of(0), 100_000, () -> true);
    }

    private static String inSystem(String content) {
        return content.isEmpty() ? "" : "<system>" + content.replace("U1", U1).replace("U2", U2) + "</system>";
    }

    /** The cases of RFC 6241 §6.2 and §6.4. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            ""                                                       | ""
            <system/>                                                | <contact>c</contact>U1U2
            <system><user/></system>                                 | U1U2
            <system><user><name/></user></system>                    | <user><name>u1</name></user><user><name>u2</name></user>
            <system><user><name> u2 </name></user></system>          | U2
            <system><user><role>admin</role></user></system>         | U1
            <system><user><name>u1</name><role/></user></system>     | <user><name>u1</name><role>admin</role></user>
            <system><user><name>u1</name><role>restricted</role></user></system> | ""
            <system><user><name>u1</name><role/></user><user><name>u2</name></user></system> | <user><name>u1</name><role>admin</role></user>U2
            <system><user><role/></user></system><system><contact/></system> | <contact>c</contact><user><name>u1</name><role>admin</role></user>U2
            <system><user><authorized-key>k2</authorized-key><name/></user></system> | <user><name>u1</name><authorized-key>k2</authorized-key></user>
            <system><contact>d</contact><user/></system>             | ""
            <system><contact xmlns=''/></system>                     | <contact>c</contact>
            <system><contact xmlns='urn:other'/></system>            | ""
            <system><user name='u1'/></system>                       | ""
            <system><nothing/></system>                              | ""
            """)
    void subtree(String filter, String selected) throws DataException {
        assertThat(Samples.xml(SubtreeFilter.apply(Samples.element(filter), data(), budget())))
                .isEqualTo(inSystem(selected));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            /                                          ; <contact>c</contact>U1U2
            /s:system/s:user[s:role='admin']           ; U1
            //role[.='restricted']                     ; U2
            /system/user[2]/name | /system/contact     ; <contact>c</contact><user><name>u2</name></user>
            //user[count(authorized-key) > 1]/role     ; <user><name>u1</name><role>admin</role></user>
            //authorized-key[last()]/text()            ; <user><name>u1</name><authorized-key>k2</authorized-key></user>
            //role/preceding-sibling::*[1][.='k2']     ; <user><name>u1</name><authorized-key>k2</authorized-key></user>
            /o:system                                  ; ""
            """)
    void xpath(String select, String selected) throws DataException {
        Expression expression = Expression.compile(select, Map.of("s", "urn:vccvd:system", "o", "urn:other"));
        assertThat(Samples.xml(expression.selectFrom(data(), budget()).data())).isEqualTo(inSystem(selected));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/system[",
                "count(//*)",
                "document('/etc/passwd')",
                "/x:system",
                "$v",
                "//*[//*[//*[//*[//*[//*[//*[//*[//*[false()]]]]]]]]]"
            })
    void xpathRefuses(String select) {
        assertThatThrownBy(() -> Expression.compile(select, Map.of()).selectFrom(data(), budget()))
                .isInstanceOf(DataException.class);
    }
}
