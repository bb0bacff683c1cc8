package io.vccvd.agent.cli;

import static java.util.stream.Collectors.joining;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.Spelling;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The NETCONF requests that several commands make. */
final class Requests {
    private Requests() {}

    /** Calls an action of a named entry. Leaves of the input that are null are left out. */
    static Element action(
            NetconfClient client, Listing listing, String name, String action, Map<String, @Nullable Object> input)
            throws IOException, DataException {
        try {
            return client.call(xml -> {
                listing.write(xml.start("action", Element.YANG), Optional.of(name), entry -> {
                    entry.start(action);
                    input.forEach(
                            (leaf, value) -> Optional.ofNullable(value).ifPresent(given -> entry.leaf(leaf, given)));
                    entry.end();
                });
                xml.end();
            });
        } catch (DataException e) {
            if (e.errors().getFirst().tag() == ErrorTag.DATA_MISSING) {
                throw missing(client, List.of(listing), name);
            }
            throw e;
        }
    }

    /** A datastore as it was set, without defaults. */
    static Container read(NetconfClient client, String source) throws IOException, DataException {
        return Output.tree(client.call(xml -> xml.start("get-config")
                        .start("source")
                        .leaf(source, "")
                        .end()
                        .end())
                .child("data")
                .orElseThrow());
    }

    /** The error for a name that none of some lists has. */
    static IOException missing(NetconfClient client, List<Listing> listings, String name)
            throws IOException, DataException {
        Element data =
                client.get(xml -> listings.forEach(listing -> listing.select(xml, Optional.empty(), List.of("name"))));
        Stream<String> names = listings.stream()
                .flatMap(listing -> listing.entries(data))
                .map(entry -> entry.at("name"))
                .filter(other -> !other.equals(name));
        return new IOException("there is no "
                + listings.stream().map(listing -> listing.noun()).collect(joining(" or ")) + " "
                + DataError.quote(name) + Spelling.suggestion(name, names));
    }

    /** The session's end releases it, and drops what is left in it. */
    static void lockCandidate(NetconfClient client) throws IOException, DataException {
        client.call(xml ->
                xml.start("lock").start("target").leaf("candidate", "").end().end());
    }
}
