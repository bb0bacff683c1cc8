package io.vccvd.agent.managed.shelf;

import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.time.Duration;
import java.util.List;

/** The actions shelve and unshelve of vccvd-alarms. */
public record ShelfActions(Shelves shelves, Pseudowires pseudowires, Uptime uptime) {
    public Actions.Handler shelve() {
        return (_, input, output, caller) -> {
            Shelf shelf = shelves.shelve(
                    selectorOf(input),
                    Duration.ofSeconds(input.number("duration")),
                    input.text("reason"),
                    caller.origin().user());
            output.set("until", uptime.dateOf(shelf.endsAt())).set("stored", shelves.areStored());
        };
    }

    public Actions.Handler unshelve() {
        return (_, input, output, caller) -> {
            Shelf.Selector selector = selectorOf(input);
            boolean all =
                    selector.equals(Shelf.Selector.NODE) && !shelves.coverage().coversNode();
            List<Shelf> ended = shelves.end(
                    shelf -> all || shelf.selector().equals(selector),
                    "it was unshelved by " + DataError.quote(caller.origin().user()));
            Coverage coverage = shelves.coverage();
            for (Shelf shelf : ended) {
                String scope = CanonicalForm.of(shelf.selector().scope());
                shelf.selector()
                        .nameIn(coverage.indexes())
                        .ifPresent(name -> output.entry(
                                "ended", entry -> entry.set("scope", scope).set("name", name)));
            }
            boolean stillShelved = switch (selector.scope()) {
                case NODE -> !coverage.shelves().isEmpty();
                case TUNNEL -> coverage.coversTunnel(selector.key());
                case PSEUDOWIRE ->
                    pseudowires
                            .named(input.text("pseudowire"))
                            .filter(coverage::covers)
                            .isPresent();
            };
            output.set("still-shelved", stillShelved).set("stored", shelves.areStored());
        };
    }

    private Shelf.Selector selectorOf(Container input) throws DataException {
        if (input.has("pseudowire")) {
            return Shelf.Selector.pseudowire(
                    pseudowires.require(input.text("pseudowire")).index());
        }
        Shelf.Selector selector =
                input.optional("tunnel").map(Shelf.Selector::tunnel).orElse(Shelf.Selector.NODE);
        if (selector.nameIn(shelves.coverage().indexes()).isEmpty()) {
            throw DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                    .at(DataPath.entry(Schema.get().node(Pseudowires.TUNNELS), selector.key()))
                    .exception();
        }
        return selector;
    }
}
