package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpException.check;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** An element of a FEC TLV (RFC 5036 §3.4.1, RFC 8077 §6). */
sealed interface FecElement {
    /** Every FEC. */
    record Wildcard() implements FecElement {}

    /** An IPv4 prefix. */
    record Prefix(InetAddress address, int length) implements FecElement {
        Tlv tlv() {
            return Tlv.of(
                    Tlv.FEC,
                    out -> out.writeByte(2)
                            .writeShort(1)
                            .writeByte(length)
                            .writeBytes(address.getAddress(), 0, Math.ceilDiv(length, 8)));
        }
    }

    /** Every pseudowire of a group, among those of one kind of FEC. */
    record Group(boolean generalized, int group) implements FecElement {}

    /** One pseudowire. */
    record Pw(PwName name, boolean controlWord, int pwType, int group, PwParameters parameters) implements FecElement {
        /** Its TLVs. Only a mapping has the interface parameters. */
        List<Tlv> tlvs(boolean withParameters) {
            Tlv fec = Tlv.of(Tlv.FEC, out -> {
                out.writeByte(name instanceof PwName.Id ? 0x80 : 0x81)
                        .writeShort(controlWord ? 0x8000 | pwType : pwType)
                        .writeByte(0);
                switch (name) {
                    case PwName.Id id -> {
                        out.writeInt(group).writeInt(id.pwId());
                        if (withParameters) {
                            parameters.write(out);
                        }
                        out.setByte(3, out.readableBytes() - 8);
                    }
                    case PwName.Attachments ends -> {
                        Stream.of(ends.group(), ends.source(), ends.target()).forEach(part -> part.write(out));
                        out.setByte(3, out.readableBytes() - 4);
                    }
                }
            });
            return withParameters && name instanceof PwName.Attachments
                    ? List.of(fec, Tlv.of(Tlv.PW_PARAMETERS, parameters::write))
                    : List.of(fec);
        }
    }

    static List<FecElement> readAll(Message message) throws LdpException {
        ByteBuf in = message.require(Tlv.FEC, 1);
        List<FecElement> elements = new ArrayList<>();
        while (in.isReadable()) {
            elements.add(
                    switch (in.readUnsignedByte()) {
                        case 1 -> new Wildcard();
                        case 2 -> readPrefix(in);
                        case 0x80 -> readPwId(in);
                        case 0x81 -> readGeneralized(in, message);
                        default -> throw new LdpException(Status.UNKNOWN_FEC);
                    });
        }
        return elements;
    }

    private static ByteBuf take(ByteBuf in, int size) throws LdpException {
        check(in.readableBytes() >= size, Status.MALFORMED_TLV_VALUE);
        return in.readSlice(size);
    }

    private static Prefix readPrefix(ByteBuf in) throws LdpException {
        check(take(in, 2).readShort() == 1, Status.UNSUPPORTED_ADDRESS_FAMILY);
        int length = take(in, 1).readUnsignedByte();
        check(length <= 32, Status.MALFORMED_TLV_VALUE);
        return new Prefix(
                IpAddress.readV4(Unpooled.buffer(8)
                        .writeBytes(take(in, Math.ceilDiv(length, 8)))
                        .writeZero(4)),
                length);
    }

    private static FecElement readPwId(ByteBuf in) throws LdpException {
        ByteBuf head = take(in, 7);
        int type = head.readUnsignedShort();
        ByteBuf info = take(in, head.readUnsignedByte());
        int group = head.readInt();
        return info.isReadable()
                ? new Pw(
                        new PwName.Id(take(info, 4).readInt()),
                        type >= 0x8000,
                        type & 0x7FFF,
                        group,
                        PwParameters.read(info))
                : new Group(false, group);
    }

    private static FecElement readGeneralized(ByteBuf in, Message message) throws LdpException {
        int type = take(in, 2).readUnsignedShort();
        ByteBuf info = take(in, take(in, 1).readUnsignedByte());
        if (!info.isReadable()) {
            return new Group(true, message.require(Tlv.PW_GROUP, 4).readInt());
        }
        PwName name = new PwName.Attachments(readIdentifier(info), readIdentifier(info), readIdentifier(info));
        return new Pw(
                name,
                type >= 0x8000,
                type & 0x7FFF,
                message.word(Tlv.PW_GROUP).orElse(0),
                PwParameters.read(message.find(Tlv.PW_PARAMETERS, 0).orElse(Unpooled.EMPTY_BUFFER)));
    }

    private static Identifier readIdentifier(ByteBuf in) throws LdpException {
        ByteBuf head = take(in, 2);
        return new Identifier(head.readUnsignedByte(), ByteBufUtil.hexDump(take(in, head.readUnsignedByte())));
    }
}
