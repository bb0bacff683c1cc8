package io.vccvd.dataplane.port;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Optional;

/** Asks the kernel about network interfaces, and sets TAPs up. These calls may wait for a lock: not for the engine. */
public final class Interfaces implements AutoCloseable {
    /** An Ethernet interface. Its address is in the low 48 bits. */
    public record Info(int index, boolean enabled, boolean running, int mtu, long mac) {}

    private static final long GET_NAME = 0x8910;
    private static final long GET_FLAGS = 0x8913;
    private static final long SET_FLAGS = 0x8914;
    private static final long GET_MTU = 0x8921;
    private static final long SET_MTU = 0x8922;
    private static final long GET_ADDRESS = 0x8927;
    private static final long GET_INDEX = 0x8933;
    private static final long TUN_SET_INTERFACE = 0x4004_54CA;
    private static final long TUN_GET_INTERFACE = 0x8004_54D2L;
    private static final long TUN_SET_CARRIER = 0x4004_54E2;

    private static final int UP = 0x1;
    private static final int RUNNING = 0x40;
    private static final int TAP_WITHOUT_INFO = 0x1002;
    private static final int ETHERNET = 1;
    private static final int NAME_SIZE = 16;
    private static final int CURRENT_DIRECTORY = -100;
    private static final int READ_WRITE = 2;

    private final Port socket = Port.socket(IpPorts.AF_INET, IpPorts.SOCK_DGRAM, 0, _ -> {});

    public Interfaces() throws IOException {}

    /** The Ethernet interface of this name, if there is one. */
    public Optional<Info> find(String name) {
        ByteBuffer index = request(name);
        ByteBuffer flags = request(name);
        ByteBuffer mtu = request(name);
        ByteBuffer address = request(name);
        if (socket.ioctl(GET_INDEX, index) < 0
                || socket.ioctl(GET_FLAGS, flags) < 0
                || socket.ioctl(GET_MTU, mtu) < 0
                || socket.ioctl(GET_ADDRESS, address) < 0
                || address.getShort(NAME_SIZE) != ETHERNET) {
            return Optional.empty();
        }
        int bits = flags.getShort(NAME_SIZE);
        return Optional.of(new Info(
                index.getInt(NAME_SIZE),
                (bits & UP) != 0,
                (bits & RUNNING) != 0,
                mtu.getInt(NAME_SIZE),
                Long.reverseBytes(address.getLong(NAME_SIZE + 2)) >>> 16));
    }

    /** The name of the interface with this index, if there is one. */
    public Optional<String> nameOf(int index) {
        ByteBuffer name = request("").putInt(NAME_SIZE, index);
        return socket.ioctl(GET_NAME, name) < 0
                ? Optional.empty()
                : Optional.of(MemorySegment.ofBuffer(name).getString(0));
    }

    /** Creates a TAP without a carrier, which lasts until the port is closed. One that persists is used as it is. */
    public Port createTap(String name) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            int result = new Libc()
                    .call(
                            Syscall.OPENAT,
                            CURRENT_DIRECTORY,
                            arena.allocateFrom("/dev/net/tun").address(),
                            READ_WRITE | Libc.NONBLOCK | Libc.CLOEXEC);
            return new Port(Libc.check(result, "open /dev/net/tun", "CAP_NET_ADMIN, and access to that file"))
                    .with(tap -> attach(tap, name));
        }
    }

    /** Creates a TAP again if it has been deleted, and says whether it had been. */
    public boolean restoreTap(Port tap, String name) throws IOException {
        boolean deleted = tap.ioctl(TUN_GET_INTERFACE, request(name)) < 0;
        if (deleted) {
            attach(tap, name);
        }
        return deleted;
    }

    public void setCarrier(Port tap, boolean carrier) {
        tap.ioctl(TUN_SET_CARRIER, Port.struct(Integer.BYTES).putInt(0, carrier ? 1 : 0));
    }

    public void setMtu(String name, int mtu) {
        socket.ioctl(SET_MTU, request(name).putInt(NAME_SIZE, mtu));
    }

    private void attach(Port tap, String name) throws IOException {
        int result = tap.ioctl(TUN_SET_INTERFACE, request(name).putShort(NAME_SIZE, (short) TAP_WITHOUT_INFO));
        if (result == -Libc.EINVAL || result == -Libc.EBUSY) {
            throw new IOException("cannot create the TAP " + name + ": another interface has that name");
        }
        Libc.check(result, "create the TAP " + name, "CAP_NET_ADMIN");
        setCarrier(tap, false);
        ByteBuffer flags = request(name);
        socket.ioctl(GET_FLAGS, flags);
        socket.ioctl(SET_FLAGS, flags.putShort(NAME_SIZE, (short) (flags.getShort(NAME_SIZE) | UP)));
    }

    /** A {@code struct ifreq}. */
    private static ByteBuffer request(String name) {
        byte[] bytes = name.getBytes(UTF_8);
        return Port.struct(40).put(0, bytes, 0, Math.min(bytes.length, NAME_SIZE - 1));
    }

    @Override
    public void close() {
        socket.close();
    }
}
