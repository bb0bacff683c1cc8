package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpException.check;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Identifier;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** An element of a FEC TLV (RFC 5036 §3.4.1, RFC 8077 §6). */
sealed interface FecElement {
    /** Every FEC. */
    record Wildcard() implements FecElement {}

    /** A typed wildcard for every prefix of some families (RFC 5918 §6). */
    record AllPrefixes(Set<Family> families) implements FecElement {}

    /** A typed wildcard for the pseudowires of one kind of FEC (RFC 6667): of any type or one, in any group or one. */
    record AllPseudowires(boolean generalized, int pwType, Optional<Integer> group) implements FecElement {
        static final int ANY_TYPE = 0x7FFF;

        boolean covers(PwName name, int itsType, int itsGroup) {
            return name instanceof PwName.Attachments == generalized
                    && (pwType == ANY_TYPE || pwType == itsType)
                    && group.orElse(itsGroup) == itsGroup;
        }
    }

    /** An IPv4 or IPv6 prefix. */
    record Prefix(InetAddress address, int length) implements FecElement {
        static Prefix of(InetAddress host) {
            return new Prefix(host, Family.of(host).size() * Byte.SIZE);
        }

        Tlv tlv() {
            return Tlv.of(
                    Tlv.FEC,
                    out -> out.writeByte(2)
                            .writeShort(Family.of(address).number())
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
            if (in.getByte(in.readerIndex()) == 5) {
                // Whatever stands beside a typed wildcard is ignored (RFC 5918 §4).
                return List.of(readTypedWildcard(in.skipBytes(1), message));
            }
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

    /** Without the information that narrows it, a typed wildcard stands for every FEC of its type (RFC 5918 §3). */
    private static FecElement readTypedWildcard(ByteBuf in, Message message) throws LdpException {
        int type = take(in, 1).readUnsignedByte();
        check(message.type() != Message.MAPPING && (type == 2 || type == 0x80 || type == 0x81), Status.UNKNOWN_FEC);
        ByteBuf info = take(in, take(in, 1).readUnsignedByte());
        check(info.readableBytes() == 0 || info.readableBytes() == 2, Status.UNKNOWN_FEC);
        if (type == 2) {
            return new AllPrefixes(
                    info.isReadable() ? EnumSet.of(Family.numbered(info.readShort())) : EnumSet.allOf(Family.class));
        }
        return new AllPseudowires(
                type == 0x81,
                info.isReadable() ? info.readShort() & 0x7FFF : AllPseudowires.ANY_TYPE,
                message.word(Tlv.PW_GROUP));
    }

    private static Prefix readPrefix(ByteBuf in) throws LdpException {
        Family family = Family.numbered(take(in, 2).readShort());
        int length = take(in, 1).readUnsignedByte();
        check(length <= family.size() * Byte.SIZE, Status.MALFORMED_TLV_VALUE);
        return new Prefix(
                family.read(Unpooled.buffer(2 * family.size())
                        .writeBytes(take(in, Math.ceilDiv(length, 8)))
                        .writeZero(family.size())),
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
