package io.vccvd.dataplane.ldp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Tshark;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "packetlife-EoMPLS.pcap",
                "frr-ldp-pseudowire.pcap",
                "packetlife-LDP_adjacency.pcap",
                "tcpdump-ldp-common-session.pcap"
            })
    void everyCapturedMessageReadsAsTsharkReadsIt(String capture) throws IOException, LdpException {
        List<List<String>> packets = Tshark.fields(
                capture,
                "ldp && !icmp",
                "tcp.payload",
                "udp.payload",
                "ldp.msg.type",
                "ldp.msg.id",
                "ldp.msg.tlv.type",
                "ldp.msg.tlv.generic.label",
                "ldp.msg.tlv.fec.pw.pwid",
                "ldp.msg.tlv.fec.pfval",
                "ldp.msg.tlv.hello.hold");
        assertThat(packets).isNotEmpty();
        for (List<String> packet : packets) {
            ByteBuf bytes = Unpooled.wrappedBuffer(HexFormat.of().parseHex(packet.get(0) + packet.get(1)));
            assertThat(Hello.read(bytes.slice(), InetAddress.getLoopbackAddress()).stream()
                            .map(hello -> (long) hello.holdTime())
                            .toList())
                    .isEqualTo(Tshark.numbers(packet.get(8)));
            List<Message> messages = readAll(bytes);
            List<FecElement> elements = new ArrayList<>();
            for (Message message : messages) {
                elements.addAll(message.find(Tlv.FEC, 0).isPresent() ? FecElement.readAll(message) : List.of());
            }
            List<Tlv> tlvs = messages.stream()
                    .flatMap(message -> message.tlvs().stream())
                    .toList();
            assertThat(messages).map(message -> (long) message.type()).isEqualTo(Tshark.numbers(packet.get(2)));
            assertThat(messages)
                    .map(message -> Integer.toUnsignedLong(message.id()))
                    .isEqualTo(Tshark.numbers(packet.get(3)));
            assertThat(tlvs).map(tlv -> (long) tlv.type()).isEqualTo(Tshark.numbers(packet.get(4)));
            assertThat(tlvs)
                    .filteredOn(tlv -> tlv.type() == Tlv.GENERIC_LABEL)
                    .map(tlv -> tlv.value().getUnsignedInt(0))
                    .isEqualTo(Tshark.numbers(packet.get(5)));
            assertThat(elements.stream()
                            .flatMap(element -> element instanceof FecElement.Pw pw && pw.name() instanceof PwName.Id id
                                    ? Stream.of((long) id.pwId())
                                    : Stream.empty())
                            .toList())
                    .isEqualTo(Tshark.numbers(packet.get(6)));
            assertThat(elements.stream()
                            .flatMap(element -> element instanceof FecElement.Prefix prefix
                                    ? Stream.of(prefix.address().getHostAddress())
                                    : Stream.empty())
                            .collect(Collectors.joining(",")))
                    .isEqualTo(packet.get(7));
        }
    }

    static List<Message> readAll(ByteBuf bytes) throws LdpException {
        List<Message> messages = new ArrayList<>();
        for (Optional<Pdu> pdu = Pdu.read(bytes); pdu.isPresent(); pdu = Pdu.read(bytes)) {
            while (pdu.get().messages().isReadable()) {
                messages.add(Message.read(pdu.get().messages()));
            }
        }
        return messages;
    }
}
