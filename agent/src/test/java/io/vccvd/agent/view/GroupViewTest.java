package io.vccvd.agent.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GroupViewTest {
    @ParameterizedTest
    @CsvSource({"master, true, true", "master, false, false", "slave, true, false"})
    void aMasterIsToldThatItsPeerDoesNotFollow(String mode, boolean remoteStandby, boolean advised)
            throws DataException {
        Element data = XmlParser.parse("""
                <data><redundancy-groups><redundancy-group><name>g</name><mode>%s</mode>
                  <state><condition>protected</condition>
                    <member><pseudowire>p</pseudowire><role>active</role><remote-standby>%s</remote-standby></member>
                  </state>
                </redundancy-group></redundancy-groups></data>""".formatted(mode, remoteStandby).getBytes(UTF_8));
        StringWriter text = new StringWriter();
        new GroupView().print(data, true, new Terminal(new PrintWriter(text), false));
        assertThat(text.toString().contains("that the peer's mode is slave"))
                .as(text.toString())
                .isEqualTo(advised);
    }
}
