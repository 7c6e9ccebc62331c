//! args --discipline strict
import java.util.*;

class Job/*<owner>*/ { Job peer; } //! infer peer=owner

class Step/*<owner, data>*/ { Job/*<data>*/ job; }

class Plan/*<owner, data>*/ {
    static Job first;

    Step/*<this, data>*/ step;
    Job/*<this>*/ mine;
    Job sibling;
    List<Job/*<this>*/>/*<this>*/ jobs = new ArrayList<>(); //! infer new=this

    void run(Job/*<data>*/ given, Plan/*<owner, data>*/ other, boolean flag) {
        Step made = new Step(); //! infer made=this,data //! infer new=this,data
        made.job = given;
        step = made;
        Job scratch = new Job(); //! infer scratch=this
        Job job = mine;
        job = sibling; //! error
        mine.peer = new Job(); //! infer new=this
        sibling = mine; //! error
        sibling = other.sibling;
        other.mine = null; //! error
        first = sibling; //! error
        mine = last(mine);
        keep(mine); //! error
        Job either = flag ? mine : sibling; //! error
        Job/*<?>*/ unknown = null; //! error
        Object upcast = step;
        step = (Step) upcast; //! warning unchecked-cast
        mine = (Job) (Object) mine;
        List<Job> some = new ArrayList<>(jobs); //! infer some=this
        some.forEach(each -> mine = each);
    }

    static Job last(Job job) {
        while (job.peer != null) job = job.peer;
        return job;
    }

    static void keep(Job job) { first = last(job); }
}
