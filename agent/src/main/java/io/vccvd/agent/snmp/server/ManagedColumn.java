package io.vccvd.agent.snmp.server;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.access.Regions;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snmp4j.agent.DefaultMOScope;
import org.snmp4j.agent.MOQuery;
import org.snmp4j.agent.MOQueryWithSource;
import org.snmp4j.agent.MOScope;
import org.snmp4j.agent.mo.GenericManagedObject;
import org.snmp4j.agent.request.SubRequest;
import org.snmp4j.smi.Counter64;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** A column of the {@link Mib} as one of SNMP4J-Agent's managed objects. It holds no values. */
final class ManagedColumn implements GenericManagedObject {
    private final Mib.Column<?> column;
    private final MOScope scope;

    ManagedColumn(Mib.Column<?> column) {
        this.column = column;
        scope = new DefaultMOScope(column.oid(), true, column.oid().nextPeer(), false);
    }

    @Override
    public MOScope getScope() {
        return scope;
    }

    @Override
    public void get(SubRequest<?> binding) {
        try {
            binding.getVariableBinding()
                    .setVariable(column.get(binding.getVariableBinding().getOid()));
            binding.completed();
        } catch (RuntimeException e) {
            requestOf(binding).fail(e);
        }
    }

    @Override
    public @Nullable OID find(MOScope range) {
        OID start = range.getLowerBound();
        Mib.Instance found = range.isLowerIncluded() ? from(start) : column.after(start);
        return found != null && range.covers(found.oid()) ? found.oid() : null;
    }

    /**
     * Finds the instance that {@link #next} then gives. It is read here, once, since its row may be gone a moment later.
     * SNMPv1 does not see a column of Counter64 (RFC 3584 §4.2.2.1).
     */
    @Override
    public @Nullable OID find(MOQuery query, Function<OID, Boolean> inView) {
        Request request = (Request) ((MOQueryWithSource) query).getSource();
        Regions view = request.rights().view();
        OID start = query.getLowerBound();
        OID reached = scope.covers(start) ? start : column.oid();
        Mib.Instance found = view.of(reached).isInView() ? column.after(start) : beyond(view.of(reached));
        while (found != null && !inView.apply(found.oid())) {
            found = beyond(view.of(found.oid()));
        }
        if (found == null || (request.isVersion1() && found.value() instanceof Counter64)) {
            return null;
        }
        request.setFound(found, view.of(found.oid()).endIn(column.oid()) == null ? column : null);
        return found.oid();
    }

    /** The first instance after a region, whose rows are not read. */
    private Mib.@Nullable Instance beyond(Regions.Region region) {
        OID end = region.endIn(column.oid());
        return end == null ? null : from(end);
    }

    /** The instance that has an identifier, or else the first after it. */
    private Mib.@Nullable Instance from(OID start) {
        Variable value = scope.covers(start) ? column.get(start) : Null.noSuchInstance;
        return value.isException() ? column.after(start) : new Mib.Instance(start, value);
    }

    @Override
    @SuppressWarnings("deprecation") // The interface demands it, and its successor calls it.
    public boolean next(SubRequest<?> binding) {
        Mib.Instance found = requestOf(binding).found();
        binding.getVariableBinding().setOid(found.oid());
        binding.getVariableBinding().setVariable(found.value());
        binding.completed();
        return true;
    }

    @Override
    public void prepare(SubRequest<?> binding) {
        requestOf(binding).phases().prepare(binding, column);
    }

    @Override
    public void commit(SubRequest<?> binding) {
        requestOf(binding).phases().commit(binding);
    }

    @Override
    public void undo(SubRequest<?> binding) {
        requestOf(binding).phases().undo(binding);
    }

    @Override
    public void cleanup(SubRequest<?> binding) {
        requestOf(binding).phases().close();
    }

    private static Request requestOf(SubRequest<?> binding) {
        return (Request) binding.getRequest();
    }
}
