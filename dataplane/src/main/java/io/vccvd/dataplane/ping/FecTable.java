package io.vccvd.dataplane.ping;

import io.netty.util.collection.IntObjectHashMap;
import java.util.ArrayList;
import java.util.List;

/** The FECs that this PE has a label for, so that a cross-connected pseudowire can be told from an unknown one. */
public final class FecTable {
    private final IntObjectHashMap<List<PseudowireFec>> byPwId = new IntObjectHashMap<>();

    public void add(PseudowireFec fec) {
        byPwId.computeIfAbsent(fec.pwId(), _ -> new ArrayList<>(1)).add(fec);
    }

    public void remove(PseudowireFec fec) {
        List<PseudowireFec> fecs = byPwId.get(fec.pwId());
        if (fecs != null && fecs.remove(fec) && fecs.isEmpty()) {
            byPwId.remove(fec.pwId());
        }
    }

    boolean contains(TargetFec target) {
        List<PseudowireFec> fecs = target.isFec128() ? byPwId.get(target.pwId()) : null;
        for (int i = 0; fecs != null && i < fecs.size(); i++) {
            if (target.names(fecs.get(i))) {
                return true;
            }
        }
        return false;
    }
}
