package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.wire.Identifier;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** The Pseudowire Switching Point PE TLVs of a mapping, one for each switching PE that it has crossed (RFC 6073 §7.4). */
final class SwitchingPoints {
    static final int TLV = 0x096D;

    /** The most bytes of them that are kept for one mapping, with their headers. That is 46 of our own. */
    static final int LONGEST_PATH = 1024;

    /** Stands for the points that were not kept. */
    private static final SwitchingPoint REST =
            new SwitchingPoint(OptionalLong.empty(), Optional.empty(), Optional.empty(), Optional.empty(), "", "");

    private static final int PW_ID = 0x01;
    private static final int DESCRIPTION = 0x02;
    private static final int LOCAL_ADDRESS = 0x03;
    private static final int REMOTE_ADDRESS = 0x04;
    private static final int FEC = 0x05;
    private static final int TLV_HEADER = 4;

    private SwitchingPoints() {}

    /** A mapping's FEC element, with the switching points that its message names. */
    static FecElement.Pw attach(FecElement.Pw fec, Message mapping) {
        List<SwitchingPoint> path = new ArrayList<>();
        int size = 0;
        for (Tlv tlv : mapping.tlvs()) {
            if (tlv.type() == TLV) {
                size += TLV_HEADER + tlv.value().readableBytes();
                if (size > LONGEST_PATH) {
                    path.add(REST);
                    break;
                }
                read(tlv.value().slice()).ifPresent(path::add);
            }
        }
        return path.isEmpty()
                ? fec
                : new FecElement.Pw(
                        fec.name(),
                        fec.controlWord(),
                        fec.pwType(),
                        fec.group(),
                        fec.parameters().withPath(path));
    }

    /** Whether a path that was received has lost its end to {@link #LONGEST_PATH}. */
    static boolean isCut(List<SwitchingPoint> path) {
        return path.contains(REST);
    }

    /** Reading stops at a sub-TLV that overruns the value, and only what came before it is passed on. */
    static Optional<SwitchingPoint> read(ByteBuf in) {
        int start = in.readerIndex();
        OptionalLong pwId = OptionalLong.empty();
        Optional<Identity.Fec129> names = Optional.empty();
        Optional<InetAddress> local = Optional.empty();
        Optional<InetAddress> remote = Optional.empty();
        String description = "";
        while (hasItem(in)) {
            int type = in.readUnsignedByte();
            ByteBuf value = in.readSlice(in.readUnsignedByte());
            switch (type) {
                case PW_ID -> pwId = value.readableBytes() == 4 ? OptionalLong.of(value.readUnsignedInt()) : pwId;
                case DESCRIPTION -> description = PwParameters.printable(value);
                case LOCAL_ADDRESS -> local = address(value);
                case REMOTE_ADDRESS -> remote = address(value);
                case FEC -> names = names(value);
                default -> {}
            }
        }
        String encoded = ByteBufUtil.hexDump(in, start, in.readerIndex() - start);
        return encoded.isEmpty()
                ? Optional.empty()
                : Optional.of(new SwitchingPoint(pwId, names, local, remote, description, encoded));
    }

    /** Whether a type, a length and that many bytes are next. */
    private static boolean hasItem(ByteBuf in) {
        return in.readableBytes() >= 2 && in.getUnsignedByte(in.readerIndex() + 1) <= in.readableBytes() - 2;
    }

    private static Optional<InetAddress> address(ByteBuf value) {
        try {
            return Optional.of(InetAddress.getByAddress(ByteBufUtil.getBytes(value)));
        } catch (UnknownHostException _) {
            // It has neither 4 bytes nor 16.
            return Optional.empty();
        }
    }

    private static Optional<Identity.Fec129> names(ByteBuf in) {
        List<Identifier> parts = new ArrayList<>();
        while (parts.size() < 3 && hasItem(in)) {
            parts.add(new Identifier(in.readUnsignedByte(), ByteBufUtil.hexDump(in.readSlice(in.readUnsignedByte()))));
        }
        return parts.size() == 3
                ? Optional.of(new Identity.Fec129(parts.get(0), parts.get(1), parts.get(2)))
                : Optional.empty();
    }

    /** It has the U bit, so that a PE which knows nothing of switching ignores it. */
    static Tlv tlv(SwitchingPoint point) {
        ByteBuf value = Tlv.of(TLV, out -> write(point, out)).value();
        return new Tlv(TLV, true, value);
    }

    private static void write(SwitchingPoint point, ByteBuf out) {
        if (!point.encoded().isEmpty()) {
            out.writeBytes(HexFormat.of().parseHex(point.encoded()));
            return;
        }
        point.pwId().ifPresent(id -> out.writeByte(PW_ID).writeByte(4).writeInt((int) id));
        point.local().ifPresent(address -> write(LOCAL_ADDRESS, address, out));
        point.remote().ifPresent(address -> write(REMOTE_ADDRESS, address, out));
        point.names().ifPresent(names -> {
            int value = out.writeByte(FEC).writeByte(0).writerIndex();
            Stream.of(names.group(), names.local(), names.remote()).forEach(part -> part.write(out));
            out.setByte(value - 1, out.writerIndex() - value);
        });
    }

    private static void write(int type, InetAddress address, ByteBuf out) {
        byte[] bytes = address.getAddress();
        out.writeByte(type).writeByte(bytes.length).writeBytes(bytes);
    }
}
