package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;

/** What an alarm is about. A pseudowire stays the same resource when it is renamed. */
sealed interface Resource {
    String name();

    record Named(String name) implements Resource {}

    record Group(ManagedGroup group) implements Resource {
        @Override
        public String name() {
            return group.name();
        }
    }

    record Service(ManagedPseudowire pseudowire) implements Resource {
        @Override
        public String name() {
            return pseudowire.name();
        }
    }
}
