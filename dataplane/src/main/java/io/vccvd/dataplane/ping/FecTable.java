package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The FECs that this PE has a label for, so that a cross-connected pseudowire can be told from an unknown one. */
public final class FecTable {
    private final IntObjectHashMap<List<Fec>> byHash = new IntObjectHashMap<>();

    public void add(Fec fec) {
        byHash.computeIfAbsent(fec.hashCode(), _ -> new ArrayList<>(1)).add(fec);
    }

    public void remove(Fec fec) {
        byHash.computeIfPresent(fec.hashCode(), (_, fecs) -> fecs.remove(fec) && fecs.isEmpty() ? null : fecs);
    }

    @Nullable
    Fec find(int type, ByteBuf buffer, int value, int length) {
        List<Fec> fecs = byHash.get(Fec.hash(type, buffer, value, length));
        for (int i = 0; fecs != null && i < fecs.size(); i++) {
            if (fecs.get(i).isAt(type, buffer, value, length)) {
                return fecs.get(i);
            }
        }
        return null;
    }
}
