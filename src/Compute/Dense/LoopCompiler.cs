using System.Reflection.Emit;
using static System.Reflection.Emit.OpCodes;

namespace SwaGp.Compute;

/// <summary>Works on the first columns of each row of some arrays, and adds to their sums. There is at least one row and column.</summary>
internal unsafe delegate void LoopBody(double** arrays, int rows, int columns, int count);

/// <summary>Writes a loop as calls of <see cref="Operations{T}"/>, which the runtime inlines: its values stay in registers.</summary>
internal sealed class LoopCompiler
{
    private readonly LoopPlan plan;
    private readonly Type register;
    private readonly ILGenerator code;
    private readonly LocalBuilder[] pointers,
        values,
        sums;
    private readonly LocalBuilder offset;
    private readonly LocalBuilder? mask;

    private LoopCompiler(LoopPlan plan, Type register, ILGenerator code, bool ragged)
    {
        (this.plan, this.register, this.code) = (plan, register, code);
        pointers = Locals(plan.Arrays.Length, typeof(double*));
        values = Locals(plan.Inputs.Length + plan.Steps.Length, register);
        sums = Locals(plan.Outputs.Length, register);
        offset = code.DeclareLocal(typeof(nint));
        mask = ragged ? code.DeclareLocal(register) : null;
    }

    /// <summary>A ragged body takes less than one register of each row, and any other takes whole registers.</summary>
    public static LoopBody Compile(LoopPlan plan, int width, bool ragged)
    {
        var register = width switch
        {
            8 => typeof(Doubles512),
            4 => typeof(Doubles256),
            _ => typeof(Doubles128),
        };
        Type[] arguments = [typeof(double**), typeof(int), typeof(int), typeof(int)];
        var method = new DynamicMethod(nameof(FusedLoop), null, arguments, typeof(LoopCompiler).Module, skipVisibility: true);
        new LoopCompiler(plan, register, method.GetILGenerator(), ragged).Rows(width);
        return method.CreateDelegate<LoopBody>();
    }

    private LocalBuilder[] Locals(int count, Type type) => [.. Enumerable.Range(0, count).Select(_ => code.DeclareLocal(type))];

    private void Rows(int width)
    {
        for (var i = 0; i < pointers.Length; i++)
        {
            code.Emit(Ldarg_0);
            code.Emit(Ldc_I4, i * IntPtr.Size);
            Emit(Add, Ldind_I);
            code.Emit(Stloc, pointers[i]);
        }

        if (mask is not null)
        {
            code.Emit(Ldarg_3);
            Call("First", typeof(int));
            code.Emit(Stloc, mask);
        }

        var row = Here();
        StartRow();
        var column = Here();
        Register();

        // offset += the register's bytes, while it is under the count's.
        code.Emit(Ldloc, offset);
        code.Emit(Ldc_I4, width * sizeof(double));
        Emit(Add, Dup);
        code.Emit(Stloc, offset);
        Emit(Ldarg_3, Conv_I, Ldc_I4_8, Mul);
        code.Emit(Blt, column);
        EndRow();

        // while (--rows > 0)
        Emit(Ldarg_1, Ldc_I4_1, Sub, Dup);
        code.Emit(Starg_S, (byte)1);
        code.Emit(Ldc_I4_0);
        code.Emit(Bgt, row);
        code.Emit(Ret);
    }

    private void StartRow()
    {
        Emit(Ldc_I4_0, Conv_I);
        code.Emit(Stloc, offset);
        for (var i = 0; i < plan.Inputs.Length; i++)
        {
            if (!plan.Inputs[i].HasFlag(Varies.ByColumn))
            {
                code.Emit(Ldloc, pointers[i]);
                code.Emit(Ldind_R8);
                Call("All", typeof(double));
                code.Emit(Stloc, values[i]);
            }
        }

        foreach (var sum in sums)
        {
            code.Emit(Ldloca, sum);
            code.Emit(Initobj, register);
        }
    }

    /// <summary>Every load comes before the first store, since an output may lie on an input.</summary>
    private void Register()
    {
        var loaded = plan.Inputs.Select(input => !input.HasFlag(Varies.ByColumn)).ToArray();
        foreach (var (index, step) in plan.Steps.Index())
        {
            foreach (var operand in (int[])[step.A, step.B])
            {
                if (operand < loaded.Length && !loaded[operand])
                {
                    Address(operand);
                    CallMasked("Load", typeof(double*));
                    code.Emit(Stloc, values[operand]);
                    loaded[operand] = true;
                }
            }

            code.Emit(Ldloc, values[step.A]);
            code.Emit(Ldloc, values[step.B]);
            code.Emit(OpCodes.Call, OperationOf(step.Op).GetMethod(nameof(IOperation<>.Apply))!);
            code.Emit(Stloc, values[loaded.Length + index]);
        }

        foreach (var (index, output) in plan.Outputs.Index())
        {
            if (!output.IsSummed)
            {
                Address(loaded.Length + index);
                code.Emit(Ldloc, values[output.Value]);
                CallMasked("Store", typeof(double*), register);
                continue;
            }

            code.Emit(Ldloc, sums[index]);
            code.Emit(Ldloc, values[output.Value]);
            if (mask is not null)
            {
                code.Emit(Ldloc, mask);
                Call("op_BitwiseAnd", register, register);
            }

            Call("op_Addition", register, register);
            code.Emit(Stloc, sums[index]);
        }
    }

    private void EndRow()
    {
        foreach (var (index, output) in plan.Outputs.Index())
        {
            if (output.IsSummed)
            {
                code.Emit(Ldloc, pointers[plan.Inputs.Length + index]);
                Emit(Dup, Ldind_R8);
                code.Emit(Ldloc, sums[index]);
                Call("Sum", register);
                Emit(Add, Stind_R8);
            }
        }

        foreach (var (pointer, kind) in pointers.Zip(plan.Arrays))
        {
            if (kind.HasFlag(Varies.ByRow))
            {
                code.Emit(Ldloc, pointer);
                Emit(kind.HasFlag(Varies.ByColumn) ? Ldarg_2 : Ldc_I4_1, Conv_I, Ldc_I4_8, Mul, Add);
                code.Emit(Stloc, pointer);
            }
        }
    }

    private Type OperationOf(Op op) => typeof(Operations<>).GetNestedType(op.ToString())!.MakeGenericType(register);

    private Label Here()
    {
        var label = code.DefineLabel();
        code.MarkLabel(label);
        return label;
    }

    private void Address(int array)
    {
        code.Emit(Ldloc, pointers[array]);
        code.Emit(Ldloc, offset);
        code.Emit(Add);
    }

    private void Emit(params OpCode[] instructions) => Array.ForEach(instructions, code.Emit);

    private void Call(string name, params Type[] arguments) => code.Emit(OpCodes.Call, register.GetMethod(name, arguments)!);

    private void CallMasked(string name, params Type[] arguments)
    {
        if (mask is not null)
        {
            code.Emit(Ldloc, mask);
        }

        Call(name, mask is null ? arguments : [.. arguments, register]);
    }
}
