package io.vccvd.dataplane.l2tp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.ControlSettings;
import io.vccvd.dataplane.wire.Tshark;
import java.io.IOException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ControlMessageTest {
    @ParameterizedTest
    @ValueSource(strings = {"freertr-l2tpv3.pcap", "networklessons-l2tpv3-tunnel-establishment.pcapng"})
    void everyCapturedMessageReadsAsTsharkReadsIt(String capture) throws IOException, ControlException {
        List<List<String>> packets = Tshark.fields(
                capture,
                "l2tp.type == 1",
                "l2tp.ccid",
                "l2tp.Ns",
                "l2tp.Nr",
                "l2tp.avp.message_type",
                "l2tp.avp.type",
                "l2tp.avp.length",
                "l2tp.avp.local_session_id");
        List<List<String>> payloads = Tshark.withoutL2tp(capture, "data.data[0:4] == 00:00:00:00");
        assertThat(packets).hasSizeGreaterThan(10);
        for (int i = 0; i < packets.size(); i++) {
            ControlMessage message = ControlMessage.read(Unpooled.wrappedBuffer(
                            HexFormat.of().parseHex(payloads.get(i).getFirst()))
                    .skipBytes(4));
            List<Stream<Integer>> ours = List.of(
                    Stream.of(message.connectionId()),
                    Stream.of(message.ns()),
                    Stream.of(message.nr()),
                    Stream.of(message.type()).filter(_ -> !message.avps().isEmpty()),
                    message.avps().stream().filter(avp -> avp.vendor() == 0).map(Avp::type),
                    message.avps().stream().map(avp -> Avp.HEADER + avp.value().readableBytes()),
                    message.avp(Avp.LOCAL_SESSION).stream().map(ByteBuf::readInt));
            assertThat(ours.stream()
                            .map(field -> field.map(Integer::toUnsignedLong).toList())
                            .toList())
                    .isEqualTo(packets.get(i).stream().map(Tshark::numbers).toList());
        }
    }

    /** The digest was worked out from RFC 3931 §5.4.1 with Python's hmac. */
    @Test
    void aDigestCoversBothNoncesAndTheMessage() {
        Protection protection = new Protection(
                new ControlSettings(Optional.of("sesame"), false, false, Duration.ofMinutes(1)),
                () -> 0x1111_1111_1111_1111L);
        protection.advertiseNonce();
        protection.learnNonce(new ControlMessage(0, 0, 0, List.of(Avp.ofInt(Avp.NONCE, 0x01020304))));
        assertThat(ByteBufUtil.hexDump(protection.seal(
                        new ControlMessage(7, 1, 2, List.of(Avp.ofShort(Avp.MESSAGE_TYPE, ControlMessage.HELLO))))))
                .isEqualTo(
                        "c803002b0000000700010002800800000000000680170000003b00" + "bd6eb9da838933f1ca2eac4618f7a731");
    }

    /** The bytes were worked out from RFC 3931 §5.3 with Python's hashlib. */
    @Test
    void aHiddenAvpOfTwoBlocksIsRevealed() {
        Protection protection = new Protection(
                new ControlSettings(Optional.of("sesame"), false, true, Duration.ofMinutes(1)), new Random(1));
        ControlMessage message = new ControlMessage(
                1,
                0,
                0,
                List.of(
                        Avp.ofInt(Avp.RANDOM_VECTOR, 0x01020304),
                        new Avp(
                                false,
                                true,
                                0,
                                Avp.HOST_NAME,
                                Unpooled.wrappedBuffer(HexFormat.of()
                                        .parseHex("68d3f0b56305c904b5d55e9092ce8b29feff1332bc615240b897381bc776")))));
        assertThat(protection.reveal(message).avp(Avp.HOST_NAME).orElseThrow().toString(UTF_8))
                .isEqualTo("a name of more than 16 bytes");
    }
}
