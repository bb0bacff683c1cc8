package io.vccvd.tests.redundancy;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import java.time.Duration;

/**
 * Two namespaces for PEs, and a third that has the customers' ports and the paths between the PEs. A path is a bridge, so it can
 * be cut while both PEs keep their carrier. Each PE's circuit is called ac.
 */
public record Paths(Host a, Host b, Host middle) {
    /** The customers' ports, in the middle. */
    public static final String CUSTOMER_A = "customer-a";

    public static final String CUSTOMER_B = "customer-b";

    /** Makes the paths p1, p2 and so on. */
    public static Paths of(Lab lab, int count) {
        Paths paths = new Paths(lab.namespace(), lab.namespace(), lab.namespace());
        paths.a.link("ac", paths.middle, CUSTOMER_A);
        paths.b.link("ac", paths.middle, CUSTOMER_B);
        for (int path = 1; path <= count; path++) {
            paths.middle.ip("link add p" + path + " up type bridge");
            paths.join(paths.a, path, "-a");
            paths.join(paths.b, path, "-b");
        }
        return paths;
    }

    private void join(Host pe, int path, String side) {
        String name = "p" + path;
        pe.link(name, middle, name + side);
        pe.ip("link set " + name + " mtu 1700");
        middle.ip("link set " + name + side + " mtu 1700 master " + name);
        pe.address(name, address(pe, path) + "/24");
    }

    public String address(Host pe, int path) {
        return "198.18." + path + (pe.equals(a) ? ".1" : ".2");
    }

    /** A PE's tunnel over a path, which has the path's name. */
    public String tunnel(Host pe, int path, String encapsulation) {
        return Config.tunnel("p" + path, address(pe, path), address(pe.equals(a) ? b : a, path), encapsulation);
    }

    public void cut(int path) {
        middle.ip("link set p" + path + " down");
    }

    public void repair(int path) {
        middle.ip("link set p" + path + " up");
    }

    /** What became of the numbered frames of both directions. The lost time is that of the worse direction. */
    public record Traffic(long lost, long duplicates, long loops, Duration lostTime, boolean flowsAtTheEnd) {
        public Traffic assertSound() {
            assertThat(this)
                    .extracting(Traffic::duplicates, Traffic::loops, Traffic::flowsAtTheEnd)
                    .as(toString())
                    .containsExactly(0L, 0L, true);
            return this;
        }
    }

    /** Sends numbered frames both ways in a VLAN, from before something is done until after it. */
    public Traffic during(int vlan, int framesPerSecond, Runnable action) {
        return during(vlan, framesPerSecond, 0, action);
    }

    /** The same from a sender that outranks the agents. Otherwise the time for which they keep it waiting counts as lost. */
    public Traffic timing(int vlan, int framesPerSecond, Runnable action) {
        return during(vlan, framesPerSecond, 20, action);
    }

    private Traffic during(int vlan, int framesPerSecond, int priority, Runnable action) {
        Daemon frames = middle.start(
                        Host.PYTHON,
                        Host.script("numbered_frames.py"),
                        CUSTOMER_A,
                        CUSTOMER_B,
                        vlan,
                        framesPerSecond,
                        priority)
                .awaitOutput("flowing");
        action.run();
        Host.Result result = frames.finish();
        assertThat(result.status()).as(result.all()).isZero();
        String[] words = result.out().lines().toList().getLast().split(" ", -1);
        return new Traffic(
                Long.parseLong(words[0]),
                Long.parseLong(words[1]),
                Long.parseLong(words[2]),
                Duration.ofNanos(1000 * Long.parseLong(words[3])),
                Boolean.parseBoolean(words[4]));
    }
}
