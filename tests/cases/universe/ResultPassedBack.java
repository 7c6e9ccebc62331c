// The argument and the parameter both stop being peers because of one annotation, and neither alone is to blame.
class ResultPassedBack {
    /*@Rep*/ ResultPassedBack part;
    ResultPassedBack seen;

    void look(ResultPassedBack other) {
        seen = other.part;
    }

    ResultPassedBack reset(ResultPassedBack target) {
        target.seen = null;
        return null;
    }

    void run() {
        ResultPassedBack last = null;
        last = seen.reset(last); //! error owner-mismatch
    }
}
