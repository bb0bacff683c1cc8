package io.vccvd.agent.snmp.access;

import static java.util.Objects.requireNonNull;

import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;

/**
 * The identifiers, cut wherever one of a view's subtrees begins or ends. The VACM's answer is the same throughout a region,
 * so it is asked once for each. It goes through the whole view for an answer, which costs more than sending a value.
 */
public final class Regions {
    /** The identifiers from one cut up to the next. */
    public final class Region {
        private final OID start;
        private final @Nullable OID end;
        private volatile @Nullable Boolean inView;

        private Region(OID start, @Nullable OID end) {
            this.start = start;
            this.end = end;
        }

        public boolean isInView() {
            Boolean known = inView;
            if (known == null) {
                known = vacm.test(start);
                inView = known;
            }
            return known;
        }

        /** Where the next region begins, if that is in a column that this one reaches into. */
        public @Nullable OID endIn(OID column) {
            return end != null && end.startsWith(column) ? end : null;
        }
    }

    private final Predicate<OID> vacm;
    private final NavigableMap<OID, Region> byStart = new TreeMap<>();

    Regions(View view, Predicate<OID> vacm) {
        this.vacm = vacm;
        NavigableSet<OID> cuts = new TreeSet<>();
        cuts.add(new OID());
        for (OID root : view.subtrees().keySet()) {
            cuts.add(root);
            cuts.add(root.nextPeer());
        }
        cuts.forEach(start -> byStart.put(start, new Region(start, cuts.higher(start))));
    }

    public Region of(OID oid) {
        return requireNonNull(byStart.floorEntry(oid)).getValue();
    }
}
