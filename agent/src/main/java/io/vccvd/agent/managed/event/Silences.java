package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.shelf.Coverage;
import io.vccvd.agent.managed.shelf.Shelves;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.yang.data.Container;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Says what is shelved or damped now. Any thread may ask, and none waits. */
public final class Silences {
    private final Shelves shelves;
    private final Set<ManagedPseudowire> damped = ConcurrentHashMap.newKeySet();

    public Silences(Shelves shelves) {
        this.shelves = shelves;
    }

    public Shelves shelves() {
        return shelves;
    }

    public Coverage coverage() {
        return shelves.coverage();
    }

    public Silence of(ManagedPseudowire pseudowire) {
        return isShelved(pseudowire) ? Silence.SHELVED : isDamped(pseudowire) ? Silence.DAMPED : Silence.NONE;
    }

    public Silence of(ManagedLsp lsp) {
        return coverage().coversLsp(lsp.name()) ? Silence.SHELVED : Silence.NONE;
    }

    public boolean isShelved(ManagedPseudowire pseudowire) {
        return coverage().covers(pseudowire);
    }

    /** Whether shelves cover the whole service, and not only some of its members. */
    public boolean isShelved(ManagedGroup group) {
        return of(Alarms.Type.GROUP_DOWN, group) == Silence.SHELVED;
    }

    public boolean isDamped(ManagedPseudowire pseudowire) {
        return damped.contains(pseudowire);
    }

    /** Says whether that is a change. */
    boolean setDamped(ManagedPseudowire pseudowire, boolean now) {
        return now ? damped.add(pseudowire) : damped.remove(pseudowire);
    }

    /** The alarms of the agent itself are covered only by the node's shelf. */
    Silence of(Alarms.Type type, Resource resource) {
        if (resource instanceof Resource.Service(ManagedPseudowire pseudowire)) {
            Silence silence = of(pseudowire);
            return silence == Silence.DAMPED && type == Alarms.Type.FLAPPING ? Silence.NONE : silence;
        }
        if (resource instanceof Resource.Group(ManagedGroup group)) {
            return of(type, group);
        }
        boolean shelved = switch (type) {
            case TUNNEL_DOWN -> coverage().coversTunnel(resource.name());
            case LSP_DOWN, ROUTE_VERIFICATION_FAILED, LSP_DELAY_EXCEEDED, LSP_LOSS_EXCEEDED, LSP_MEASUREMENT_FAILING ->
                coverage().coversLsp(resource.name());
            case RESOURCE_MISSING -> coverage().coversPort(resource.name());
            case LDP_PEER_RESTARTING, LDP_PEER_MISMATCH -> coverage().coversLdpPeer(resource.name());
            default -> coverage().coversNode();
        };
        return shelved ? Silence.SHELVED : Silence.NONE;
    }

    /**
     * Work on one member explains a loss of protection, but not a group that is down: that takes work on all of them, since
     * otherwise one that should have carried the service has failed.
     */
    private Silence of(Alarms.Type type, ManagedGroup group) {
        List<ManagedPseudowire> causes = group.pseudowires().stream()
                .filter(member -> member.config().flag("enabled"))
                .filter(member -> type != Alarms.Type.PROTECTION_LOST
                        || member.membership()
                                .filter(now -> now.role() == ManagedGroup.Role.ACTIVE)
                                .isEmpty())
                .toList();
        if (causes.isEmpty()
                ? group.pseudowires().stream().anyMatch(this::isShelved)
                : causes.stream().allMatch(this::isShelved)) {
            return Silence.SHELVED;
        }
        if (type != Alarms.Type.PROTECTION_LOST || !group.isRunning()) {
            return Silence.NONE;
        }
        // Frames may return to a member between its failures, and the alarm's end is held back then too.
        boolean restored = group.status().condition() == GroupStatus.Condition.PROTECTED;
        return (restored ? group.pseudowires() : causes).stream().anyMatch(this::isDamped)
                ? Silence.DAMPED
                : Silence.NONE;
    }

    /** Marks the pseudowires that are shelved or damped, each when its entry is read. */
    public void addMarks(Container.Builder container, Pseudowires pseudowires) {
        if (!damped.isEmpty() || !coverage().shelves().isEmpty()) {
            container.list(
                    "pseudowire",
                    list -> list.view(entry -> Optional.of(pseudowires
                            .named(entry.text("name"))
                            .map(pseudowire -> entry.toBuilder()
                                    .set("state/shelved", Optional.of(true).filter(_ -> isShelved(pseudowire)))
                                    .set("state/damped", Optional.of(true).filter(_ -> isDamped(pseudowire)))
                                    .build())
                            .orElse(entry))));
        }
    }
}
