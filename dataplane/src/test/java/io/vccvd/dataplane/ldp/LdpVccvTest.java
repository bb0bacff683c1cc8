package io.vccvd.dataplane.ldp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.Selection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** VCCV's interface parameter (RFC 5085 §5.3.1), for rows of docs/conformance.md. */
class LdpVccvTest {
    private final ScriptedNeighbour neighbour = new ScriptedNeighbour();

    private static String hex(Message message) {
        return ByteBufUtil.hexDump(message.encode());
    }

    private void configure(int ccMask, int cvMask, boolean controlWord) {
        neighbour.configure(ScriptedNeighbour.blue()
                .capabilities(new Capabilities(ccMask, cvMask))
                .controlWord(controlWord));
    }

    @Test
    void aPeerWithoutAControlWordOrBfdAndWithJumboFramesGetsRouterAlertAndLspPing() {
        neighbour.configure(ScriptedNeighbour.blue()
                .capabilities(new Capabilities(0x07, 0x16))
                .mtu(9198));
        neighbour.say(
                Message.MAPPING,
                ScriptedNeighbour.fec("0005", "010423ee 0c040602") + "02000004 00000010 896a0004 00000000");

        assertThat(neighbour.pseudowire.status().isUp()).isTrue();
        assertThat(neighbour.pseudowire.status().selection())
                .isEqualTo(new Selection(Optional.of(CcType.ROUTER_ALERT), Set.of(CvType.LSP_PING)));
    }

    @ParameterizedTest
    @CsvSource({"true, 0c040712", "false, 0c040e12"})
    void typeOneIsAdvertisedOnlyWithAControlWord(boolean controlWord, String parameter) throws LdpException {
        configure(0x0F, 0x12, controlWord);
        assertThat(hex(neighbour.take().getLast())).contains("010405dc" + parameter);
    }

    @Test
    void otherCapabilitiesAreSignalledAgain() throws LdpException {
        configure(1, 0x02, true);
        neighbour.map("8005", "0c040112");
        neighbour.take();
        configure(1, 0x10, true);
        List<Message> sent = neighbour.take();
        assertThat(sent).map(Message::type).containsSubsequence(Message.WITHDRAW, Message.MAPPING);
        assertThat(hex(sent.getLast())).contains("0c040110");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0c02", "0c040000", "0c040100"})
    void aPeerWithNoParameterOrAnEmptyOneIsSentNothing(String parameter) {
        configure(7, 0x13, true);
        neighbour.map("8005", parameter);
        neighbour.time.advanceMillis(3000);
        assertThat(neighbour.pseudowire.status().isUp()).isTrue();
        assertThat(neighbour.pseudowire.status().selection()).isEqualTo(Selection.NONE);
        assertThat(neighbour.pseudowire.counters().get(Counter.VCCV_OUT)).isZero();
    }

    @Test
    void onlyATypeThatThePeerHasIsSelected() {
        configure(7, 0x17, true);
        neighbour.map("8005", "0c040106");
        assertThat(neighbour.pseudowire.status().selection().cvTypes())
                .containsExactlyInAnyOrder(CvType.LSP_PING, CvType.BFD_UDP);
    }
}
