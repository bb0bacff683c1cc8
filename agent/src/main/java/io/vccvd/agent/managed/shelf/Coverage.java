package io.vccvd.agent.managed.shelf;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What some shelves cover in one configuration.
 *
 * <p>A shelf reaches up: a tunnel's covers the LSPs and the pseudowires that ride it, and the node's covers everything. It also
 * reaches down, to a tunnel, an LSP, a customer's port or a signalling peer that serves nothing but what is shelved.
 */
public final class Coverage {
    /** The things that serve pseudowires. */
    private enum Kind {
        TUNNEL,
        LSP,
        PORT,
        LDP_ADDRESS,
        L2TP_TUNNEL,
        FAR_ADDRESS
    }

    private record Server(Kind kind, String name) {}

    private final Map<Shelf.Selector, Shelf> shelves;
    private final Configuration configuration;
    private final boolean node;

    /** For each thing that serves any, whether all that it serves is shelved. It is worked out when it is first needed. */
    private volatile @Nullable Map<Server, Boolean> servers;

    Coverage(Map<Shelf.Selector, Shelf> shelves, Configuration configuration) {
        this.shelves = shelves;
        this.configuration = configuration;
        node = shelves.containsKey(Shelf.Selector.NODE);
    }

    @SuppressWarnings("ReferenceEquality") // Both are immutable and large.
    boolean isOf(Map<Shelf.Selector, Shelf> otherShelves, Configuration otherConfiguration) {
        return shelves == otherShelves && configuration == otherConfiguration;
    }

    public Collection<Shelf> shelves() {
        return shelves.values();
    }

    /** The numbers and names that go with the shelves' selectors. */
    public Indexes indexes() {
        return configuration.indexes();
    }

    public Optional<Shelf> shelfOf(Shelf.Selector selector) {
        return Optional.ofNullable(shelves.get(selector));
    }

    public boolean coversNode() {
        return node;
    }

    public boolean covers(ManagedPseudowire pseudowire) {
        return !shelves.isEmpty() && covers(pseudowire.index(), pseudowire.config());
    }

    public boolean coversTunnel(String name) {
        return node
                || isOnShelvedTunnel(name)
                || servesOnlyShelved(Kind.TUNNEL, name).orElse(false);
    }

    public boolean coversLsp(String name) {
        return node || servesOnlyShelved(Kind.LSP, name).orElse(false);
    }

    /** The interface of attachment circuits. */
    public boolean coversPort(String name) {
        return node || servesOnlyShelved(Kind.PORT, name).orElse(false);
    }

    /** An LDP peer that signals no pseudowire may still give the tunnels to it their labels. */
    public boolean covers(Peers.Peer peer) {
        if (node || peer.protocol() == Peers.Protocol.L2TP) {
            return node || servesOnlyShelved(Kind.L2TP_TUNNEL, peer.name()).orElseGet(() -> coversTunnel(peer.name()));
        }
        return servesOnlyShelved(Kind.LDP_ADDRESS, peer)
                .or(() -> servesOnlyShelved(Kind.FAR_ADDRESS, peer))
                .orElse(false);
    }

    /** The same for an LDP peer of which the transport address is known. */
    public boolean coversLdpPeer(String address) {
        return node
                || servesOnlyShelved(Kind.LDP_ADDRESS, address)
                        .or(() -> servesOnlyShelved(Kind.FAR_ADDRESS, address))
                        .orElse(false);
    }

    private boolean covers(long index, Container pseudowire) {
        return node
                || shelves.containsKey(Shelf.Selector.pseudowire(index))
                || isOnShelvedTunnel(pseudowire.text("tunnel"));
    }

    /** Whether a tunnel has a shelf, or is an LSP that leaves this node by a tunnel that has one. */
    private boolean isOnShelvedTunnel(String name) {
        return hasShelf(name)
                || entry(Pseudowires.TUNNELS, name)
                        .flatMap(Coverage::lspOf)
                        .flatMap(lsp -> entry(Lsps.LIST, lsp))
                        .filter(lsp -> tunnelsOf(lsp).anyMatch(this::hasShelf))
                        .isPresent();
    }

    private boolean hasShelf(String tunnel) {
        return shelves.containsKey(Shelf.Selector.tunnel(tunnel));
    }

    private Optional<Container> entry(String list, String name) {
        return DataPath.entry(Schema.get().node(list), name)
                .find(configuration.root())
                .map(Container.class::cast);
    }

    private static Optional<String> lspOf(Container tunnel) {
        return tunnel.has("mpls-tp") ? Optional.of(tunnel.text("mpls-tp/lsp")) : Optional.empty();
    }

    private static Stream<String> tunnelsOf(Container lsp) {
        return Stream.of("toward-a", "toward-z").filter(lsp::has).map(side -> lsp.text(side + "/tunnel"));
    }

    /** A tunnel names its peer by the LSR ID or by the transport address. */
    private Optional<Boolean> servesOnlyShelved(Kind kind, Peers.Peer peer) {
        return Stream.of(peer.name(), CanonicalForm.of(peer.address()))
                .flatMap(address -> servesOnlyShelved(kind, address).stream())
                .reduce(Boolean::logicalAnd);
    }

    /** Empty if it serves nothing. */
    private Optional<Boolean> servesOnlyShelved(Kind kind, String name) {
        if (shelves.isEmpty()) {
            return Optional.empty();
        }
        Map<Server, Boolean> known = servers;
        if (known == null) {
            known = findServers();
            servers = known;
        }
        return Optional.ofNullable(known.get(new Server(kind, name)));
    }

    private Map<Server, Boolean> findServers() {
        Map<Server, Boolean> found = new HashMap<>();
        Container root = configuration.root();
        Map<String, Container> tunnels = new HashMap<>();
        root.list(Pseudowires.TUNNELS).stream().forEach(tunnel -> tunnels.put(tunnel.text("name"), tunnel));
        for (Container pseudowire : root.list(Pseudowires.LIST).stream().toList()) {
            boolean shelved = covers(indexes().numberOf(Indexes.Kind.PSEUDOWIRE, pseudowire.text("name")), pseudowire);
            if (shelved || pseudowire.flag("enabled")) {
                serversOf(pseudowire, requireNonNull(tunnels.get(pseudowire.text("tunnel"))))
                        .forEach(server -> found.merge(server, shelved, Boolean::logicalAnd));
                GroupRules.groupOf(configuration.validated(), pseudowire.text("name"))
                        .filter(group -> group.has("attachment-circuit"))
                        .ifPresent(group -> found.merge(
                                new Server(Kind.PORT, group.text("attachment-circuit/interface")),
                                shelved,
                                Boolean::logicalAnd));
            }
        }
        tunnels.forEach((name, tunnel) -> {
            if (hasShelf(name)) {
                lspOf(tunnel).ifPresent(lsp -> found.putIfAbsent(new Server(Kind.LSP, lsp), true));
                tunnel.optional("remote-address")
                        .ifPresent(address -> found.putIfAbsent(new Server(Kind.FAR_ADDRESS, address), true));
            }
        });
        if (root.has("mpls-tp")) {
            for (Container lsp : root.list(Lsps.LIST).stream().toList()) {
                boolean shelved = found.merge(
                        new Server(Kind.LSP, lsp.text("name")),
                        tunnelsOf(lsp).anyMatch(this::hasShelf),
                        Boolean::logicalOr);
                tunnelsOf(lsp)
                        .forEach(tunnel -> found.merge(new Server(Kind.TUNNEL, tunnel), shelved, Boolean::logicalAnd));
            }
        }
        return found;
    }

    private static List<Server> serversOf(Container pseudowire, Container tunnel) {
        List<Server> all = new ArrayList<>();
        all.add(new Server(Kind.TUNNEL, tunnel.text("name")));
        lspOf(tunnel).ifPresent(lsp -> all.add(new Server(Kind.LSP, lsp)));
        if (pseudowire.has("attachment-circuit")) {
            pseudowire.optional("attachment-circuit/interface").ifPresent(port -> all.add(new Server(Kind.PORT, port)));
        }
        if (pseudowire.has("l2tp")) {
            all.add(new Server(Kind.L2TP_TUNNEL, tunnel.text("name")));
        }
        tunnel.optional("remote-address").ifPresent(address -> {
            all.add(new Server(Kind.FAR_ADDRESS, address));
            if (pseudowire.has("ldp")) {
                all.add(new Server(Kind.LDP_ADDRESS, address));
            }
        });
        return all;
    }
}
