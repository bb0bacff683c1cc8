package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;

/** Replaces what a user entered by what is stored, such as a password by its hash. */
public interface Normaliser {
    Container normalise(Container before, Container after) throws DataException;
}
