using System.CommandLine;

namespace SwaGp.Cli.Commands;

/// <summary>A command with an example for its help.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description, string example, params IEnumerable<Symbol> symbols)
        : base(name, description)
    {
        Example = example;
        symbols.OfType<Argument>().ToList().ForEach(Add);
        symbols.OfType<Option>().ToList().ForEach(Add);
        SetAction(_ => { });
    }

    public string Example { get; }

    public abstract void Run(Call call);
}
