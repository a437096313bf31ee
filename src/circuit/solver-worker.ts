import { parentPort } from "node:worker_threads";
import { init, Z3_lbool } from "z3-solver";

export interface Problem {
  script: string;
  /** In Z3's own steps, so that the same problem always gets the same answer. */
  effort: number;
}

/** A solution has a value for each declared name that matters to it. */
export type Answer = Map<string, bigint> | "none" | "unknown";

const loading = init();

// `eval_smtlib2_string` would be shorter, but it sometimes reads its text after that has been freed.
async function answer({ script, effort }: Problem): Promise<Answer> {
  const { Z3 } = await loading;
  const config = Z3.mk_config();
  const context = Z3.mk_context(config);
  Z3.del_config(config);
  try {
    const solver = Z3.mk_solver_for_logic(context, Z3.mk_string_symbol(context, "QF_BV"));
    Z3.solver_inc_ref(context, solver);
    const limits = Z3.mk_params(context);
    Z3.params_inc_ref(context, limits);
    Z3.params_set_uint(context, limits, Z3.mk_string_symbol(context, "rlimit"), effort);
    Z3.solver_set_params(context, solver, limits);
    Z3.solver_from_string(context, solver, script);
    const fault = Z3.get_error_code(context);
    if (fault) throw new Error(Z3.get_error_msg(context, fault));

    const outcome = await Z3.solver_check(context, solver);
    if (outcome !== Z3_lbool.Z3_L_TRUE) return outcome === Z3_lbool.Z3_L_FALSE ? "none" : "unknown";
    const model = Z3.solver_get_model(context, solver);
    Z3.model_inc_ref(context, model);
    const solution = new Map<string, bigint>();
    for (let index = 0; index < Z3.model_get_num_consts(context, model); index++) {
      const constant = Z3.model_get_const_decl(context, model, index);
      const value = Z3.model_get_const_interp(context, model, constant);
      if (!Z3.is_numeral_ast(context, value)) continue;
      const name = Z3.get_symbol_string(context, Z3.get_decl_name(context, constant));
      solution.set(name, BigInt(Z3.get_numeral_string(context, value)));
    }
    return solution;
  } finally {
    Z3.del_context(context);
  }
}

parentPort!.on("message", (problem: Problem) => void answer(problem).then((each) => parentPort!.postMessage(each)));
