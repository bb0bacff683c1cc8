package io.vccvd.dataplane.vccv;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SelectionTest {
    /** The RFCs' rules again, as plain arithmetic on the masks. */
    private static int[] expected(int cc, int cv, boolean controlWord, boolean statusSignalled) {
        int channel = first(cc, controlWord ? new int[] {0x01, 0x02, 0x04} : new int[] {0x08, 0x02, 0x04});
        int allowed = (controlWord || channel == 0x08 ? 0x3C : 0x0C) & (statusSignalled ? 0x14 : 0x3C);
        int types = (cv & 0x03) | first(cv & allowed, new int[] {0x20, 0x10, 0x08, 0x04});
        return channel == 0 || types == 0 ? new int[] {0, 0} : new int[] {channel, types};
    }

    private static int first(int mask, int[] order) {
        return IntStream.of(order).filter(bit -> (mask & bit) != 0).findFirst().orElse(0);
    }

    private static void check(Capabilities sent, Capabilities received) {
        for (int flags = 0; flags < 4; flags++) {
            boolean controlWord = (flags & 1) != 0;
            boolean status = (flags & 2) != 0;
            int[] want =
                    expected(sent.ccMask() & received.ccMask(), sent.cvMask() & received.cvMask(), controlWord, status);
            Capabilities got = Selection.of(sent, received, controlWord, status).asMasks();
            if (got.ccMask() != want[0] || got.cvMask() != want[1]) {
                throw new AssertionError(sent + " and " + received + " with flags " + flags + " gave " + got);
            }
        }
    }

    @Test
    void followsTheRulesForEveryPairOfAdvertisements() {
        IntStream.range(0, 1 << 20)
                .parallel()
                .forEach(bits -> check(
                        new Capabilities(bits & 0xF, (bits >> 4) & 0x3F),
                        new Capabilities((bits >> 10) & 0xF, bits >> 14)));
    }

    @Test
    void reservedBitsChangeNothing() {
        for (int pair = 0; pair < 1 << 16; pair++) {
            check(new Capabilities(pair & 0xFF, 0xFF), new Capabilities(pair >> 8, 0xFF));
            check(new Capabilities(0xFF, pair & 0xFF), new Capabilities(0xFF, pair >> 8));
        }
    }

    @Test
    void aCiscoAdvertisementGivesTheControlWordAndLspPing() {
        Selection selection = Selection.of(new Capabilities(0x07, 0x3F), new Capabilities(0x03, 0x02), true, true);
        assertThat(selection).isEqualTo(new Selection(Optional.of(CcType.CONTROL_WORD), Set.of(CvType.LSP_PING)));
    }
}
