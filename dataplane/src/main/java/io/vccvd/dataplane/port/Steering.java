package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.LossAndDelay;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The classic BPF programs that guess, in the kernel, whether a packet is OAM or a customer's frame. A wrong guess only
 * puts it in the other queue: the demultiplexer decides what it is.
 */
public enum Steering {
    MPLS,
    L2TP_IN_UDP,
    L2TP_IN_IP;

    private static final int SO_ATTACH_FILTER = 26;
    private static final int SO_ATTACH_REUSEPORT_CBPF = 51;
    private static final int LABELS_SEARCHED = 8;
    private static final int WHOLE_PACKET = -1;

    /** How BFD in IP begins. With no control word, nothing else marks CC type 3 at a switching PE, where its TTL is not 1. */
    private static final int CONTROL_IN_IPV4 = 0x45C0_0000;

    private static final int CONTROL_IN_IPV6 = 0x6C00_0000;

    /** For UDP, where the program returns the number of the socket: 0 for the first, which is OAM's. */
    boolean divide(Port first) {
        return attach(first, SO_ATTACH_REUSEPORT_CBPF, program(new Program(0, 1), 0)) == 0;
    }

    /** For sockets that each get a copy. The packet proper starts at {@code offset}. */
    void filter(Port port, boolean oam, int offset) throws IOException {
        filter(port, program(Program.keeping(oam), offset));
    }

    /** For MPLS on Ethernet: only what is addressed to one of some interfaces, or to any of them if there are none. */
    static void filterFrames(Port port, boolean oam, int... interfaceIndexes) throws IOException {
        filter(
                port,
                MPLS.program(Program.keeping(oam).dropUnlessOn(interfaceIndexes).dropUnlessForUs(), 0));
    }

    /** For a socket that only sends. */
    static void dropEverything(Port port) throws IOException {
        filter(port, new Program(0, 0).data());
    }

    private static void filter(Port port, Program program) throws IOException {
        Libc.check(attach(port, SO_ATTACH_FILTER, program), "attach a socket filter");
    }

    private Program program(Program program, int offset) {
        switch (this) {
            case MPLS -> program.reviewingOam(first -> labels(first, offset), oam -> measurement(oam, offset));
            case L2TP_IN_UDP -> sublayer(program.load(offset).oamIf(0x8000_0000, 0x8000_0000), offset + 8);
            case L2TP_IN_IP -> sublayer(program.load(offset).oamIf(-1, 0), offset + 4);
        }
        return program.data();
    }

    /**
     * The router alert label, or at the bottom a GAL, an expired TTL or an associated channel header. Only channel types
     * under 256 count: without a control word, a customer's MAC address stands where that header would.
     */
    private static void labels(Program program, int offset) {
        for (int at = offset; at < offset + LABELS_SEARCHED * LabelEntry.SIZE; at += LabelEntry.SIZE) {
            int entry = at;
            program.load(entry).oamIf(0xFFFF_F000, LabelEntry.ROUTER_ALERT << 12);
            program.load(entry).ifAny(0x100, bottom -> {
                if (entry == offset) {
                    bottom.oamIf(0xFE, 0);
                }
                bottom.goOnFrom(entry);
            });
        }
        program.data().join(bottom -> {
            bottom.load(0).oamIf(0xFFFF_F000, LabelEntry.GAL << 12);
            bottom.load(LabelEntry.SIZE).oamIf(0xFFFF_FF00, Ach.of(0));
            bottom.load(LabelEntry.SIZE).oamIf(0xFFFF_FF00, CONTROL_IN_IPV4);
            bottom.load(LabelEntry.SIZE).oamIf(-1, CONTROL_IN_IPV6);
            bottom.load(0).ifAny(0xFE, Program::data);
            expiredOrFlowLabel(bottom);
        });
    }

    /** Loss and delay measurement is the OAM that must stay in order with the frames (RFC 6374 §2.9.8). */
    private static void measurement(Program program, int offset) {
        for (int at = offset; at < offset + LABELS_SEARCHED * LabelEntry.SIZE; at += LabelEntry.SIZE) {
            int header = at + LabelEntry.SIZE;
            program.load(at)
                    .ifAny(
                            0x100,
                            bottom -> bottom.load(header)
                                    .dataIfWithin(
                                            Ach.of(LossAndDelay.FIRST_CHANNEL_TYPE),
                                            Ach.of(LossAndDelay.LAST_CHANNEL_TYPE))
                                    .oam());
        }
    }

    /**
     * A last label with a TTL of 1, below another, may as well be a frame's flow label (RFC 6391 §1.3). It marks OAM if it
     * has a traffic class, which a flow label never has, or if ICMP or IP to a loopback address follows it.
     */
    private static void expiredOrFlowLabel(Program program) {
        int ip = LabelEntry.SIZE;
        program.ifAny(0xE00, Program::oam);
        program.load(ip)
                .ifEqual(
                        0xFC00_0000,
                        0x4400_0000,
                        v4 -> v4.load(ip + 8)
                                .oamIf(0x00FF_0000, IpPacket.ICMP << 16)
                                .load(ip + 16)
                                .oamIf(0xFF00_0000, 127 << 24)
                                .data());
        program.load(ip)
                .ifEqual(0xF000_0000, 0x6000_0000, v6 -> v6.load(ip + 34).oamIf(0xFFFF_FF00, 0xFFFF_7F00));
    }

    /** The V-bit, after a cookie of any length. */
    private static void sublayer(Program program, int offset) {
        for (int cookie = 0; cookie <= 8; cookie += 4) {
            program.load(offset + cookie).oamIf(0xFFFF_FF00, 0x8000_0000);
        }
    }

    private static int attach(Port port, int option, Program program) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment code = arena.allocateFrom(
                    JAVA_LONG,
                    program.instructions.stream().mapToLong(Long::longValue).toArray());
            return port.set(
                    Port.SOL_SOCKET,
                    option,
                    Port.struct(16)
                            .putShort(0, (short) program.instructions.size())
                            .putLong(8, code.address()));
        }
    }

    /** An assembler for the few instructions that are needed. */
    private static final class Program {
        private static final int LOAD_WORD = 0x20;
        private static final int LOAD_LENGTH = 0x80;
        private static final int LOAD_WORD_AFTER_X = 0x40;
        private static final int SET_X = 0x01;
        private static final int SUBTRACT_X = 0x1C;
        private static final int AND = 0x54;
        private static final int JUMP = 0x05;
        private static final int IF_EQUAL = 0x15;
        private static final int IF_AT_LEAST = 0x35;
        private static final int IF_ANY = 0x45;
        private static final int RETURN = 0x06;
        private static final int PACKET_TYPE = -0x1000 + 4;
        private static final int INTERFACE_INDEX = -0x1000 + 8;
        private static final int LINK_HEADER = -0x20_0000;
        private static final int TO_HOST = 0;
        private static final int TO_ALL = 1;
        private static final int TO_GROUP = 2;

        final List<Long> instructions = new ArrayList<>();
        private final int ifOam;
        private final int ifData;

        /** Whether offsets count from where {@link #goOnFrom} said, which the register X holds. */
        private boolean relative;

        Program(int ifOam, int ifData) {
            this.ifOam = ifOam;
            this.ifData = ifData;
        }

        static Program keeping(boolean oam) {
            return new Program(oam ? WHOLE_PACKET : 0, oam ? 0 : WHOLE_PACKET);
        }

        /** A socket also hears what its interface has handed on to a macvlan or a VLAN, which is theirs. */
        Program dropUnlessOn(int[] indexes) {
            if (indexes.length > 0) {
                add(LOAD_WORD, 0, 0, INTERFACE_INDEX);
                for (int i = 0; i < indexes.length; i++) {
                    add(IF_EQUAL, indexes.length - i, 0, indexes[i]);
                }
                add(RETURN, 0, 0, 0);
            }
            return this;
        }

        /** Our own address, or one of the two that stand for an unknown one on a point-to-point link (RFC 7213 §2). */
        Program dropUnlessForUs() {
            return add(LOAD_WORD, 0, 0, PACKET_TYPE)
                    .add(IF_EQUAL, 7, 0, TO_HOST)
                    .add(IF_EQUAL, 6, 0, TO_ALL)
                    .add(IF_EQUAL, 0, 4, TO_GROUP)
                    .add(LOAD_WORD, 0, 0, LINK_HEADER)
                    .add(IF_EQUAL, 0, 2, (int) (PacketPorts.MPLS_TP_GROUP >>> 16))
                    .add(LOAD_WORD, 0, 0, LINK_HEADER + 2)
                    .add(IF_EQUAL, 1, 0, (int) PacketPorts.MPLS_TP_GROUP)
                    .add(RETURN, 0, 0, 0);
        }

        /** A packet that is too short is left for the demultiplexer to count. */
        Program load(int offset) {
            add(LOAD_LENGTH, 0, 0, 0);
            if (relative) {
                add(SUBTRACT_X, 0, 0, 0);
            }
            return add(IF_AT_LEAST, 1, 0, offset + 4)
                    .data()
                    .add(relative ? LOAD_WORD_AFTER_X : LOAD_WORD, 0, 0, offset);
        }

        /** Jumps to the next {@link #join}, whose offsets then count from this one. */
        void goOnFrom(int offset) {
            add(SET_X, 0, 0, offset).add(JUMP, 0, 0, 0);
        }

        /**
         * Adds what all the ways from {@link #goOnFrom} share. A copy for each would come close to the 20 KiB that older
         * kernels allow a program (net.core.optmem_max).
         */
        void join(Consumer<Program> shared) {
            int end = instructions.size();
            for (int at = 0; at < end; at++) {
                if (instructions.get(at) == JUMP) {
                    instructions.set(at, (long) (end - at - 1) << 32 | JUMP);
                }
            }
            relative = true;
            shared.accept(this);
            relative = false;
        }

        private Program branch() {
            Program branch = new Program(ifOam, ifData);
            branch.relative = relative;
            return branch;
        }

        Program oamIf(int mask, int value) {
            return add(AND, 0, 0, mask).add(IF_EQUAL, 0, 1, value).add(RETURN, 0, 0, ifOam);
        }

        void ifAny(int bits, Consumer<Program> then) {
            Program branch = branch();
            then.accept(branch);
            add(IF_ANY, 0, branch.instructions.size(), bits).instructions.addAll(branch.instructions);
        }

        /** Runs a second part for what the first takes for OAM. Frames pay nothing for it. */
        void reviewingOam(Consumer<Program> first, Consumer<Program> review) {
            int start = instructions.size();
            first.accept(this);
            int end = data().instructions.size();
            for (int at = start; at < end; at++) {
                if (instructions.get(at) == ((long) ifOam << 32 | RETURN)) {
                    instructions.set(at, (long) (end - at - 1) << 32 | JUMP);
                }
            }
            review.accept(this);
            oam();
        }

        Program dataIfWithin(int least, int most) {
            return add(IF_AT_LEAST, 0, 2, least)
                    .add(IF_AT_LEAST, 1, 0, most + 1)
                    .data();
        }

        void ifEqual(int mask, int value, Consumer<Program> then) {
            Program branch = branch();
            then.accept(branch);
            add(AND, 0, 0, mask).add(IF_EQUAL, 0, branch.instructions.size(), value);
            instructions.addAll(branch.instructions);
        }

        Program oam() {
            return add(RETURN, 0, 0, ifOam);
        }

        Program data() {
            return add(RETURN, 0, 0, ifData);
        }

        private Program add(int code, int ifTrue, int ifFalse, int constant) {
            instructions.add((long) constant << 32 | (long) ifFalse << 24 | (long) ifTrue << 16 | code);
            return this;
        }
    }
}
