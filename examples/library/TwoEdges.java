import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.engine.Change;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * The data plane as a library: two engines on loopback, and a pseudowire between them that BFD watches. It needs the
 * Maven artifact {@code io.vccvd:vccvd-dataplane}, and no privileges. From a built checkout:
 *
 * <pre>
 * java --enable-native-access=ALL-UNNAMED -cp 'packaging/target/vccvd/lib/*' examples/library/TwoEdges.java 127.0.0.1 127.0.0.2
 * </pre>
 */
public final class TwoEdges {
    private static final int MPLS_IN_UDP = 6635;

    private TwoEdges() {}

    public static void main(String[] addresses) throws IOException, InterruptedException {
        InetAddress here = InetAddress.ofLiteral(addresses[0]);
        InetAddress there = InetAddress.ofLiteral(addresses[1]);
        // Events come on the engine's thread, which must not be kept waiting.
        BlockingQueue<Event> events = new LinkedBlockingQueue<>();
        try (Engine near = Engine.start(true, events::add)) {
            near.apply(blue(here, there, new Setup.StaticMpls(1001, 1002)));
            try (Engine far = Engine.start(true, _ -> {})) {
                far.apply(blue(there, here, new Setup.StaticMpls(1002, 1001)));
                System.out.println(await(events, true).config().name() + " is up");
            }
            PseudowireStatus down = await(events, false);
            System.out.println(down.config().name() + " is down: " + down.downReason().orElseThrow());
        }
    }

    private static Change blue(InetAddress local, InetAddress remote, Setup labels) {
        return new Change()
                .put(new TunnelConfig("core", local, remote, new Transport.MplsUdp(MPLS_IN_UDP, MPLS_IN_UDP)))
                .put(PseudowireConfig.builder("blue", "core", 100, labels)
                        .capabilities(Capabilities.of(Set.of(CcType.CONTROL_WORD), Set.of(CvType.BFD_ACH)))
                        .bfd(new BfdParameters(1_000_000, 1_000_000, 10, false))
                        .build());
    }

    private static PseudowireStatus await(BlockingQueue<Event> events, boolean up) throws InterruptedException {
        while (true) {
            if (events.take() instanceof Event.StatusChanged(PseudowireStatus status, _) && status.isUp() == up) {
                return status;
            }
        }
    }
}
