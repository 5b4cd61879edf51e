# Uma mensagem e uma dica para cada código de erro.

bad_request = Não é possível executar a requisição como foi enviada.
    .hint = Veja a causa em detail e corrija a requisição.

validation_failed =
    { $fields ->
        [0] A requisição é inválida.
        [one] O campo { $field } é inválido.
       *[other] O campo { $field } e outros são inválidos.
    }
    .hint = Veja em issues o que cada campo exige.

request_validation_failed = Esta requisição não aceita o campo { $field }.
    .hint = Confira a grafia na referência da API ou remova o campo.

invalid_auth_token = Este link ou token não é mais válido.
    .hint = Peça um novo link ou entre novamente.

unauthorized = Você não está autenticado.
    .hint = Envie uma chave de API ou um token de sessão válido no cabeçalho Authorization.

revoked_key = Esta chave de API foi revogada ou a conta dela não está ativa.
    .hint = Use outra chave. Se a conta estiver suspensa, fale com o suporte.

expired_key = Esta chave de API expirou.
    .hint = Use a chave que a substituiu ou crie uma nova.

invalid_credentials = O e-mail ou a senha está incorreto.
    .hint = Tente novamente ou redefina sua senha. Uma conta suspensa não pode entrar.

forbidden = Você não tem permissão para fazer isso.
    .hint = Confira os escopos da chave e seu papel na equipe.

email_not_verified = Seu e-mail ainda não foi verificado.
    .hint = Abra o link do e-mail de verificação ou peça um novo.

not_found = Nada foi encontrado aqui.
    .hint = Confira o caminho, o id e a conta em nome da qual você está agindo.

method_not_allowed = Este caminho não aceita esse método HTTP.
    .hint = Use um dos métodos do cabeçalho Allow.

request_timeout = A requisição demorou demais para chegar.
    .hint = Verifique sua conexão e envie novamente.

conflict = A requisição está em conflito com o estado atual.
    .hint = Veja o conflito em detail e tente novamente depois de resolvê-lo.

email_already_registered = Já existe uma conta com este e-mail.
    .hint = Entre na conta ou redefina sua senha.

gone = Isto não está mais disponível.
    .hint = Veja em detail o que o substitui.

payload_too_large = A requisição é grande demais.
    .hint = Respeite o valor de limit_bytes ou envie em partes.

uri_too_long = O endereço é longo demais.
    .hint = Encurte o caminho ou os parâmetros.

unsupported_media_type = O formato do corpo não é aceito.
    .hint = Veja em detail os formatos e a compressão que esta rota aceita.

idempotency_mismatch = Esta chave de idempotência pertence a outra requisição.
    .hint = Use uma chave nova para cada nova requisição.

rate_limited = Requisições demais.
    .hint =
        { $seconds ->
            [one] Tente novamente em { $seconds } segundo.
           *[other] Tente novamente em { $seconds } segundos.
        }

headers_too_large = Os cabeçalhos da requisição são grandes demais.
    .hint = Envie cabeçalhos e cookies menores ou em menor número.

internal = Algo deu errado do nosso lado.
    .hint = Tente novamente. Se persistir, informe o id da requisição ao suporte.

not_implemented = Esta operação não está disponível.
    .hint = Confira o nome do método na referência da API.

unavailable = O serviço está indisponível no momento.
    .hint = Tente novamente em instantes.

deadline_exceeded = O tempo da requisição se esgotou.
    .hint = Ela pode ter surtido efeito. Verifique antes ou repita com a mesma Idempotency-Key.

unprocessable = A requisição está bem formada, mas não pode ser executada.
    .hint = Veja em detail qual é o impedimento.

capability_unsupported = Esta integração não oferece essa função.
    .hint = Confira os recursos do provedor ou use outra integração.

binding_orphaned = O vínculo está sem integração.
    .hint = Informe outra com PATCH e integration_id.

workspace_dirty = O espaço de trabalho tem edições não publicadas.
    .hint = Publique-as, importe para outro espaço de trabalho ou use force para sobrescrevê-las.

remote_changed = Outra pessoa alterou esses arquivos no repositório.
    .hint = Importe o branch, refaça suas edições e depois publique. Um arquivo que a importação ignora deve ser corrigido no Git.

push_rejected = O servidor Git recusou o push.
    .hint = Se o branch for protegido, defina publish_strategy como review.

quality_gate_failed = Os arquivos não passaram na verificação de qualidade.
    .hint = Corrija o que consta em details.violations ou altere os critérios do projeto.

provider_auth_failed = O provedor recusou as credenciais da integração.
    .hint = Troque as credenciais ou conceda o acesso que falta.

provider_error = O provedor falhou.
    .hint = Confira o endereço da integração e o status do provedor e tente novamente.

provider_rate_limited = O limite de requisições do provedor se esgotou.
    .hint = Tente novamente após o tempo indicado em Retry-After.

provider_timeout = O provedor não respondeu a tempo.
    .hint = Verifique se houve efeito no provedor antes de tentar novamente.

concurrency_limit = Há sessões demais em execução.
    .hint = Encerre uma sessão ou mude para um plano com limite maior.

tier_limit = O limite do plano foi atingido.
    .hint = Exclua um item de que não precisa mais ou mude para um plano superior.

profile_in_use = O perfil está em uso.
    .hint = Encerre a sessão que o utiliza e tente novamente.

session_destroyed = A sessão foi encerrada.
    .hint = Crie uma nova sessão.

element_not_found = Nenhum elemento corresponde ao seletor.
    .hint = Confira o seletor em uma captura do DOM ou aumente o tempo limite.

navigation_failed = A página não carregou.
    .hint = Confira a URL e se o site está acessível pela internet.

driver_error = O navegador falhou.
    .hint = Crie uma nova sessão e tente novamente.

driver_not_integrated = Não há navegador disponível neste servidor.
    .hint = Peça ao operador que instale o Chromium e o chromedriver.

feature_unavailable = Este recurso não está disponível.
    .hint = Envie a requisição sem o campo indicado em `detail`.

session_timeout = O navegador parou de responder.
    .hint = Crie uma nova sessão e tente novamente.

sso_failed = O login único falhou.
    .hint = Inicie o login novamente. Se a falha persistir, informe o motivo ao administrador da sua organização.

sso_link_required = Já existe uma conta com este endereço de e-mail.
    .hint = Entre nessa conta e inicie o login único a partir dela para vinculá-la.
