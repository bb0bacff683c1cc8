package io.vccvd.dataplane.measure;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

/** The formats of RFC 6374 §3. The bytes are written out from its figures. */
class MessageTest {
    private static final String ONE_TO_FOUR = "0000000000000001 0000000000000002 0000000000000003 0000000000000004";
    private static final String FIVE_TO_EIGHT = "0000000000000005 0000000000000006 0000000000000007 0000000000000008";
    private static final Message.Slots LOW = new Message.Slots(1, 2, 3, 4);
    private static final Message.Slots HIGH = new Message.Slots(5, 6, 7, 8);

    private static void assertBothWays(String figure, Message message) {
        String hex = figure.replace(" ", "");
        ByteBuf out = Unpooled.buffer();
        message.write(out, Unpooled.EMPTY_BUFFER);
        assertThat(ByteBufUtil.hexDump(out)).isEqualTo(hex);
        assertThat(Message.read(message.type(), Unpooled.wrappedBuffer(ByteBufUtil.decodeHexDump(hex))))
                .isEqualTo(message);
    }

    @Test
    void eachFormatHasTheBytesOfItsFigure() {
        assertBothWays(
                "08010034 c3000000 12345680 0000000000000009" + ONE_TO_FOUR,
                new Message(
                        QueryType.DIRECT_LOSS,
                        0,
                        Message.RESPONSE,
                        1,
                        Message.WIDE | Message.OCTETS,
                        new Message.Formats(3, 0, 0),
                        0x12345680,
                        new Message.Slots(9, 0, 0, 0),
                        LOW));
        assertBothWays(
                "0c01002c 12300000 123456ae" + ONE_TO_FOUR,
                new Message(
                        QueryType.DELAY,
                        0,
                        Message.RESPONSE | Message.ONE_CLASS,
                        1,
                        0,
                        new Message.Formats(1, 2, 3),
                        0x123456ae,
                        LOW,
                        Message.Slots.EMPTY));
        assertBothWays(
                "1002004c 81230000 00000040" + ONE_TO_FOUR + FIVE_TO_EIGHT,
                new Message(
                        QueryType.INFERRED_LOSS_AND_DELAY,
                        1,
                        0,
                        2,
                        Message.WIDE,
                        new Message.Formats(1, 2, 3),
                        0x40,
                        LOW,
                        HIGH));
        assertThat(Stream.of(QueryType.values()).map(QueryType::channelType)).containsExactly(10, 11, 12, 13, 14);
    }

    @Property(tries = 300, seed = "1")
    void whatIsReadIsWrittenBackWithoutItsReservedBits(@ForAll QueryType type, @ForAll @Size(76) byte[] bytes) {
        ByteBuf out = Unpooled.buffer();
        Message.read(type, Unpooled.wrappedBuffer(bytes)).write(out, Unpooled.EMPTY_BUFFER);
        int defined = type == QueryType.DELAY ? 0xFFF0_0000 : type.hasDelay() ? 0xCFFF_0000 : 0xCF00_0000;
        int size = type == QueryType.DELAY ? 44 : type.hasDelay() ? 76 : 52;
        ByteBuf expected = Unpooled.copiedBuffer(bytes, 0, size);
        expected.setInt(0, (expected.getInt(0) & 0xFCFF_0000) | size).setInt(4, expected.getInt(4) & defined);
        assertThat(ByteBufUtil.hexDump(out)).isEqualTo(ByteBufUtil.hexDump(expected));
    }

    @Test
    void timesAreWrittenAsPtpAndNtpHaveThem() {
        long time = 1_500_000_000L;
        assertThat(Timestamps.of(Timestamps.PTP, time)).isEqualTo(0x00000001_1dcd6500L);
        assertThat(Timestamps.of(Timestamps.NTP, time)).isEqualTo(0x83aa7e81_80000000L);
    }

    /** The times run to 2262, past the wraps of NTP's seconds in 2036 and of PTP's in 2106. */
    @Property(tries = 300, seed = "1")
    void aDifferenceIsExactInBothFormats(
            @ForAll @LongRange(max = Long.MAX_VALUE / 8 * 7) long from,
            @ForAll @LongRange(min = -1_000_000_000_000_000_000L, max = 1_000_000_000_000_000_000L) long span) {
        for (int format : List.of(Timestamps.NTP, Timestamps.PTP)) {
            assertThat(Timestamps.between(format, Timestamps.of(format, from), Timestamps.of(format, from + span)))
                    .isEqualTo(span);
        }
    }
}
