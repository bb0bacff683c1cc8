package io.vccvd.dataplane.bfd;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BfdPacketTest {
    /** RFC 5880 §4.1: version 1, diagnostic 3, Init, Poll, multiplier 5, 100 ms and 50 ms. */
    private static final String BYTES = "23a00518" + "11223344" + "55667788" + "000186a0" + "0000c350" + "00000000";

    private static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex));
    }

    @Test
    void readsAndWritesTheFigure() {
        BfdPacket packet = new BfdPacket();
        assertThat(packet.read(bytes(BYTES))).isTrue();
        assertThat(List.<Object>of(packet.diagnostic, packet.state, packet.flags, packet.multiplier))
                .containsExactly(Diagnostic.NEIGHBOR_DOWN, BfdState.INIT, BfdPacket.POLL, 5);
        assertThat(List.<Object>of(
                        packet.myDiscriminator, packet.yourDiscriminator, packet.desiredMinTx, packet.requiredMinRx))
                .containsExactly(0x11223344, 0x55667788, 100_000L, 50_000L);
        ByteBuf out = Unpooled.buffer();
        packet.write(out);
        assertThat(ByteBufUtil.hexDump(out)).isEqualTo(BYTES);
    }

    @ParameterizedTest
    @CsvSource({
        "version 0, 0, 03",
        "length 23, 3, 17",
        "length past the payload, 3, 19",
        "authenticated with length 24, 1, a4",
        "multiplier 0, 2, 00",
        "multipoint, 1, a1",
        "my discriminator 0, 4, 00000000",
        "Init with your discriminator 0, 8, 00000000"
    })
    void refuses(String fault, int offset, String hex) {
        assertThat(new BfdPacket().read(bytes(BYTES).setBytes(offset, bytes(hex))))
                .as(fault)
                .isFalse();
    }
}
